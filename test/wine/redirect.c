// Loaded after the shipped binary, this points its imports of three Windows calls at the test bed.
#include <winsock2.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include "../support/frames.h"

// A drive's handle is really an event's, so that CloseHandle needs no change.
static struct request opened[65536];
static struct request* request_of(HANDLE handle) { return &opened[(uintptr_t)handle / 4 % 65536]; }

static BOOL receive(SOCKET bed, void* bytes, uint32_t size) {
  return size == 0 || recv(bed, bytes, (int)size, MSG_WAITALL) == (int)size;
}

static BOOL exchange(const struct request* request, const void* input, void* output, struct answer* answer) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons((u_short)atoi(getenv("BED_PORT")))};
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  const SOCKET bed = socket(AF_INET, SOCK_STREAM, 0);
  WSABUF parts[] = {{sizeof *request, (char*)request}, {request->sent, (char*)input}};
  DWORD sent;
  const BOOL done = connect(bed, (struct sockaddr*)&address, sizeof address) == 0 &&
                    WSASend(bed, parts, 2, &sent, 0, NULL, NULL) == 0 && receive(bed, answer, sizeof *answer) &&
                    answer->length <= request->wanted && receive(bed, output, answer->length);
  closesocket(bed);
  SetLastError(done ? answer->error : ERROR_BROKEN_PIPE);
  return done && answer->error == 0;
}

static HANDLE WINAPI open_drive(LPCWSTR name, DWORD access, DWORD sharing, void* security, DWORD creation, DWORD flags,
                                HANDLE pattern) {
  (void)security, (void)flags, (void)pattern;
  struct request request = {.kind = kWindowsOpen, .access = access, .block_length = 2, .block = {sharing, creation}};
  struct answer answer;
  snprintf(request.name, sizeof request.name, "%ls", name);
  if (!exchange(&request, NULL, NULL, &answer)) return INVALID_HANDLE_VALUE;
  const HANDLE handle = CreateEventW(NULL, FALSE, FALSE, NULL);
  *request_of(handle) = request;
  return handle;
}

static BOOL WINAPI control(HANDLE handle, DWORD code, void* input, DWORD input_size, void* output, DWORD output_size,
                           DWORD* returned, void* overlapped) {
  (void)overlapped;
  struct request request = *request_of(handle);
  struct answer answer;
  request.kind = kWindowsControl;
  request.sent = input_size;
  request.wanted = output_size;
  request.block_length = sizeof code;
  memcpy(request.block, &code, sizeof code);
  if (!exchange(&request, input, output, &answer)) return FALSE;
  *returned = answer.length;
  return TRUE;
}

static BOOL WINAPI power_state(HANDLE handle, BOOL* on) {
  struct request request = *request_of(handle);
  struct answer answer;
  request.kind = kWindowsPower;
  if (!exchange(&request, NULL, NULL, &answer)) return FALSE;
  *on = (BOOL)answer.status;
  return TRUE;
}

static void redirect(char* base, const char* wanted, void* replacement) {
  const IMAGE_NT_HEADERS* headers = (void*)(base + ((IMAGE_DOS_HEADER*)base)->e_lfanew);
  const DWORD imports = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
  for (IMAGE_IMPORT_DESCRIPTOR* library = (void*)(base + imports); library->Name; ++library) {
    void** slot = (void*)(base + library->FirstThunk);
    for (IMAGE_THUNK_DATA* name = (void*)(base + library->OriginalFirstThunk); name->u1.AddressOfData; ++name, ++slot) {
      if (strcmp((char*)((IMAGE_IMPORT_BY_NAME*)(base + name->u1.AddressOfData))->Name, wanted) != 0) continue;
      DWORD protection;
      VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &protection);
      *slot = replacement;
      return;
    }
  }
  abort();
}

__declspec(dllexport) void* napi_register_module_v1(void* env, void* exports) {
  (void)env;
  WSADATA sockets;
  WSAStartup(MAKEWORD(2, 2), &sockets);
  char* base = (char*)GetModuleHandleW(L"drivevitals.node");
  redirect(base, "CreateFileW", open_drive);
  redirect(base, "DeviceIoControl", control);
  redirect(base, "GetDevicePowerState", power_state);
  return exports;
}
