// Python, off the page's thread. client.js starts this worker, and sends it one call at a time.

// Pyodide would grow to 4 GiB, by when many a device has frozen or closed the tab.
const MOST_BYTES = 2 ** 31;
const WASM_PAGE = 65536;
const EIO = 29; // Emscripten's number for an input or output error
const TP_DEALLOC = 52; // CPython's number for the function that frees a type's objects
const DEEPEST_FREE = 50; // nested calls of such functions
const PYODIDE_FILES = ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"];
const UNPACKED = ["numpy.zip", "rcwlib.zip", "rcw_page.zip"];
const ZONES = "tzdata.zip"; // Python reads a zone straight from it, so its 600 files stay packed.

/** @type {(name: string) => string} */
const beside = (name) => new URL(name, import.meta.url).href;

/** @type {(address: string, options?: RequestInit) => Promise<Response>} */
async function get(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) throw new Error(`the site answered ${response.status} for ${address}`);
  return response;
}

/** @type {(address: string, count: (bytes: number) => void) => Promise<ArrayBuffer>} */
async function download(address, count) {
  const reader = (await get(address)).body.getReader();
  const chunks = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    count(next.value.length);
  }
  return new Blob(chunks).arrayBuffer();
}

/** @type {?string} The name of a file that the present call has failed to read. */
let unreadable = null;

/**
 * A browser refuses a file that has changed since it was chosen, as a live log soon has. Its
 * exception would break Python down, so Python gets an OSError.
 * @param {any} FS
 */
function watchReads(FS) {
  const operations = FS.filesystems.WORKERFS.stream_ops;
  const read = operations.read;
  operations.read = (stream, ...rest) => {
    try {
      return read(stream, ...rest);
    } catch {
      unreadable = stream.node.name;
      throw new FS.ErrnoError(EIO);
    }
  };
}

/** Make Python raise MemoryError at MOST_BYTES. Pyodide has no setting for it. */
function limitMemory() {
  const grow = WebAssembly.Memory.prototype.grow;
  WebAssembly.Memory.prototype.grow = function (/** @type {number} */ pages) {
    if (this.buffer.byteLength + pages * WASM_PAGE > MOST_BYTES) throw new RangeError("out of memory");
    return grow.call(this, pages);
  };
}

/**
 * Let Python free a long chain of objects, such as a linked list. Each link frees the next, in a
 * nested call. CPython breaks that off when its own stack runs low, but here the browser's runs out
 * first, after some 2,000 links. So objects that are nested too deep wait for the outermost call.
 * @param {any} pyodide
 */
function freeChainsInSteps(pyodide) {
  const { wasmTable, addFunction, _PyObject_Type, _Py_DecRef, _PyType_GetSlot, _PyObject_IS_GC, _PyObject_GC_UnTrack } = pyodide._module;
  const waiting = [];
  let depth = 0;

  /** @type {(slot: number, object: number) => boolean} Not if a subclass has half freed it already. */
  function canWait(slot, object) {
    const type = _PyObject_Type(object);
    _Py_DecRef(type);
    return _PyType_GetSlot(type, TP_DEALLOC) === slot && _PyObject_IS_GC(object);
  }

  // All classes that are written in Python share one function that frees their objects.
  for (const type of ["__import__('os')._Environ", "list", "dict", "tuple"]) {
    const slot = _PyType_GetSlot(pyodide.runPython(`id(${type})`), TP_DEALLOC);
    const free = wasmTable.get(slot);
    const freeOrWait = (/** @type {number} */ object) => {
      if (depth >= DEEPEST_FREE && canWait(slot, object)) {
        _PyObject_GC_UnTrack(object);
        waiting.push([free, object]);
        return;
      }
      depth++;
      free(object);
      while (depth === 1 && waiting.length) {
        const [freeNext, next] = waiting.pop();
        freeNext(next);
      }
      depth--;
    };
    wasmTable.set(slot, wasmTable.get(addFunction(freeOrWait, "vi")));
  }
}

/**
 * Start Pyodide from files that we have. Left to fetch them, it tells of no progress, needs the host
 * to know their types, and waits for ever if its WebAssembly fails.
 * @param {(name: string) => string} address
 * @param {Map<string, Promise<ArrayBuffer>>} files
 */
async function startPyodide(address, files) {
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    import(address("pyodide.js")),
    import(address("pyodide.asm.js")),
    ...PYODIDE_FILES.map((name) => files.get(name)),
  ]);
  const [realFetch, realInstantiate] = [fetch, WebAssembly.instantiateStreaming];
  try {
    return await new Promise((resolve, reject) => {
      globalThis.fetch = async (url) => new Response(await files.get(String(url).split("/").pop()));
      WebAssembly.instantiateStreaming = (response, imports) => {
        const instance = response.then((file) => file.arrayBuffer()).then((bytes) => WebAssembly.instantiate(bytes, imports));
        instance.catch(reject);
        return instance;
      };
      loadPyodide({ indexURL: beside("."), createPyodideModule }).then(resolve, reject);
    });
  } finally {
    [globalThis.fetch, WebAssembly.instantiateStreaming] = [realFetch, realInstantiate];
  }
}

async function start() {
  const listing = await (await get(beside("files.json"), { cache: "no-cache" })).json();
  const address = (/** @type {string} */ name) => beside(`${name}?v=${listing[name].digest}`);
  const names = [...PYODIDE_FILES, ...UNPACKED, ZONES];
  const total = names.reduce((sum, name) => sum + listing[name].bytes, 0);
  let arrived = 0;
  function count(/** @type {number} */ bytes) {
    arrived += bytes;
    postMessage({ type: "loading", fraction: Math.min(arrived / total, 1) });
  }
  const files = new Map(names.map((name) => [name, download(address(name), count)]));

  limitMemory();
  const [pyodide] = await Promise.all([startPyodide(address, files), ...files.values()]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const name of UNPACKED) pyodide.unpackArchive(await files.get(name), "zip", { extractDir });
  pyodide.FS.writeFile(`/lib/${ZONES}`, new Uint8Array(await files.get(ZONES)));
  pyodide.runPython(`import sys; sys.path.append("/lib/${ZONES}"); sys.dont_write_bytecode = True`);
  files.clear();
  watchReads(pyodide.FS);
  freeChainsInSteps(pyodide);
  return { FS: pyodide.FS, answer: pyodide.pyimport("rcw_page.calls").answer };
}

/**
 * Let Python read files piece by piece, with no copy. Each has a folder, as two may share a name.
 * @type {(FS: any, files: File[]) => string[]}
 */
function mount(FS, files) {
  return files.map((file, i) => {
    const folder = `/files/${i}`;
    FS.mkdirTree(folder);
    FS.mount(FS.filesystems.WORKERFS, { files: [file] }, folder);
    return folder;
  });
}

/** @type {(error: any) => string} */
const reason = (error) => String(error?.message ?? error);

const starting = start();
starting.then(
  () => postMessage({ type: "ready" }),
  (error) => postMessage({ type: "error", name: "StartError", message: reason(error) }),
);

addEventListener("message", async ({ data: { name, args, files, wantsProgress } }) => {
  const { FS, answer } = await starting;
  const send = (/** @type {string} */ json) => postMessage(JSON.parse(json));
  try {
    unreadable = null;
    const folders = mount(FS, files ?? []);
    if (files) args.paths = files.map((file, i) => `${folders[i]}/${file.name}`);
    const last = answer(JSON.stringify({ name, arguments: args, wantsProgress }), send);
    for (const folder of folders) FS.unmount(folder);
    if (unreadable === null) return send(last);
    const message = `${unreadable} has changed or moved since you chose it. Choose it again, or a copy that stays still.`;
    postMessage({ type: "error", name: "FileError", message });
  } catch (error) {
    // `answer` catches all that Python raises, so this is the interpreter itself giving up.
    // A browser's stack can run out before Python's limit on recursion is reached.
    const tooDeep = /call stack|too much recursion/.test(reason(error));
    postMessage({ type: "error", name: "CrashError", message: tooDeep ? "the browser's stack ran out, as it can in deep recursion" : reason(error) });
  }
});
