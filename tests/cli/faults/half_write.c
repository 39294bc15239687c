// Preloaded into the command, this lets half of the first write to a file through, and then fails
// as FAULT says: 0 for a full disk, or the number of a signal.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t write(int fd, const void* buf, size_t n) {
  static int writes = 0;
  struct stat file;
  if (fd <= STDERR_FILENO || fstat(fd, &file) != 0 || !S_ISREG(file.st_mode)) {
    return syscall(SYS_write, fd, buf, n);
  }
  if (writes++ == 0) return syscall(SYS_write, fd, buf, n / 2);
  const int fault = atoi(getenv("FAULT"));
  if (fault != 0) raise(fault);
  errno = ENOSPC;
  return -1;
}

// With NAMED set, the command works as on a file system that has no unnamed files.
int access(const char* name, int type) {
  if (getenv("NAMED") != NULL) return -1;
  return (int)syscall(SYS_faccessat, AT_FDCWD, name, type);
}
