// All that the page can do. Each call resolves with { value } or { error }.
const { contextBridge, ipcRenderer } = require('electron');

contextBridge.exposeInMainWorld('drives', {
  inventory: () => ipcRenderer.invoke('inventory'),
  wake: (path) => ipcRenderer.invoke('wake', path),
  test: (path, type) => ipcRenderer.invoke('test', path, type),
  scan: (path) => ipcRenderer.invoke('scan', path),
  stop: (path) => ipcRenderer.invoke('stop', path),
  onProgress: (listener) => void ipcRenderer.on('progress', (_, path, progress) => listener(path, progress)),
});
