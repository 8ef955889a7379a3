const { join } = require('node:path');
const { app, BrowserWindow, ipcMain } = require('electron');
const { createService } = require('./service.js');

const service = createService({ simulate: process.argv.includes('--simulate'), stateFolder: app.getPath('userData') });

for (const [name, call] of Object.entries(service.calls)) {
  // Electron keeps only the message of a thrown error, so errors travel as data.
  ipcMain.handle(name, ({ sender }, path, type) =>
    call({ path, type, report: (progress) => sender.isDestroyed() || sender.send('progress', path, progress) }).then(
      (value) => ({ value }),
      ({ code, message }) => ({ error: { code, message } }),
    ),
  );
}

app.whenReady().then(() => {
  const window = new BrowserWindow({
    width: 1040,
    height: 760,
    autoHideMenuBar: true,
    webPreferences: { preload: join(__dirname, 'preload.js'), contextIsolation: true, sandbox: true },
  });
  return window.loadFile(join(__dirname, 'page', 'index.html'));
});

app.on('window-all-closed', () => service.close().finally(() => app.quit()));
