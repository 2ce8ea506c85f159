// A Wasm kernel has no files. Without these, `snprintf` would import what it needs to complain on one.

int __imported_wasi_snapshot_preview1_fd_close(int file) {
    __builtin_trap();
}

int __imported_wasi_snapshot_preview1_fd_seek(int file, long long offset, int whence, int result) {
    __builtin_trap();
}

int __imported_wasi_snapshot_preview1_fd_write(int file, int parts, int count, int result) {
    __builtin_trap();
}
