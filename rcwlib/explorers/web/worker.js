// Runs the compiled programs off the page's thread. The first message is the module's bytes.

const STACK_TOP = 1 << 20; // these addresses are explained in _wasm/runtime.ll
const SETTINGS = STACK_TOP + 1024;
const ROWS = STACK_TOP + 2048;

const memory = new WebAssembly.Memory({ initial: 64 });
const stack = new WebAssembly.Global({ value: "i32", mutable: true }, STACK_TOP);

/**
 * @param {Uint8Array} bytes
 * @returns {WebAssembly.Exports}
 */
function start(bytes) {
  const module = new WebAssembly.Module(bytes);
  const env = {
    __linear_memory: memory,
    __stack_pointer: stack,
    __indirect_function_table: new WebAssembly.Table({ initial: 256, element: "anyfunc" }),
    exp2: (/** @type {number} */ x) => 2 ** x,
    fmod: (/** @type {number} */ x, /** @type {number} */ y) => x % y,
  };
  for (const { name } of WebAssembly.Module.imports(module)) env[name] ??= Math[name];
  return new WebAssembly.Instance(module, { env }).exports;
}

let bytes, programs;
onmessage = ({ data }) => {
  if (data.bytes) {
    bytes = data.bytes;
    return;
  }
  try {
    programs ??= start(bytes);
    stack.value = STACK_TOP;
    new Float64Array(memory.buffer, SETTINGS).set(data.settings);
    programs.reset_heap();
    const count = programs[data.program](SETTINGS, data.settings.length, data.step, ROWS);
    postMessage({ rows: new Float64Array(memory.buffer, ROWS, 4 * count).slice() });
  } catch (error) {
    postMessage({ error: String(error) });
  }
};
