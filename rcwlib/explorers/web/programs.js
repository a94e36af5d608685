// Call the programs of one WebAssembly module. Any worker may import this.

/**
 * @typedef {[number, number, number]} Row x, y and extra
 * @typedef {Record<string, Row[]>} Results The rows emitted under each name.
 * @typedef {number | Uint8Array | Uint32Array | Float64Array} Setting
 */

const STACK_TOP = 1 << 20; // these addresses are explained in rcw_wasm/own_heap.ll
const SETTINGS = STACK_TOP + 1024;
const ROWS = STACK_TOP + 2048;

/**
 * @param {Uint8Array} bytes
 * @returns {(program: string, settings: Setting[], step?: number) => Results}
 */
export function loadPrograms(bytes) {
  const module = new WebAssembly.Module(bytes);
  const memory = new WebAssembly.Memory({ initial: 64 });
  const stack = new WebAssembly.Global({ value: "i32", mutable: true }, STACK_TOP);
  const env = {
    __linear_memory: memory,
    __stack_pointer: stack,
    __indirect_function_table: new WebAssembly.Table({ initial: 256, element: "anyfunc" }),
    exp2: (/** @type {number} */ x) => 2 ** x,
    fmod: (/** @type {number} */ x, /** @type {number} */ y) => x % y,
  };
  for (const { name } of WebAssembly.Module.imports(module)) env[name] ??= Math[name];
  const programs = new WebAssembly.Instance(module, { env }).exports;

  /** @type {(setting: Setting) => number[]} An array is copied in, and gives its address and length. */
  function place(setting) {
    if (!ArrayBuffer.isView(setting)) return [setting];
    const address = programs.allocate(setting.byteLength) >>> 0;
    new setting.constructor(memory.buffer, address, setting.length).set(setting);
    return [address, setting.length];
  }

  /** @type {(address: number) => string} */
  function nameAt(address) {
    const letters = new Uint8Array(memory.buffer, address);
    return String.fromCharCode(...letters.subarray(0, letters.indexOf(0)));
  }

  return (program, settings, step = 0) => {
    stack.value = STACK_TOP;
    programs.reset_heap();
    const vector = settings.flatMap(place);
    new Float64Array(memory.buffer, SETTINGS).set(vector);
    const count = programs[program](SETTINGS, step, ROWS);
    const [table, results] = [new Float64Array(memory.buffer, ROWS, 4 * count), {}];
    for (let i = 0; i < table.length; i += 4) {
      (results[nameAt(table[i])] ??= []).push([table[i + 1], table[i + 2], table[i + 3]]);
    }
    return results;
  };
}
