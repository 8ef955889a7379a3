// Node-API lives in whichever program is running, and an Electron app is not called node.exe. node-gyp and cmake-js
// bring their own hook for MSVC; this one is for cross builds.
#include <windows.h>

#include <delayimp.h>

namespace {

FARPROC WINAPI UseRunningProgram(unsigned event, DelayLoadInfo* info) {
  if (event != dliNotePreLoadLibrary || lstrcmpiA(info->szDll, "node.exe") != 0) return nullptr;
  return reinterpret_cast<FARPROC>(GetModuleHandleW(nullptr));
}

}  // namespace

decltype(__pfnDliNotifyHook2) __pfnDliNotifyHook2 = UseRunningProgram;
