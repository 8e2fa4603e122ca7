// The entry point of a package for glibc. It becomes the native binary where glibc is new enough for that, and the
// portable build elsewhere. A shell script cannot do this job, because every shell edits the environment.
#define _GNU_SOURCE
#include <gnu/libc-version.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// This is the code with which pando itself refuses to work.
enum { EXIT_REFUSED = 2 };

static int start_native(const char *folder, char **argv) {
  char binary[PATH_MAX + sizeof "/pando"];
  snprintf(binary, sizeof binary, "%s/pando", folder);
  argv[0] = binary;
  execv(binary, argv);

  dprintf(STDERR_FILENO, "error: cannot start %s: %m\n", binary);
  return EXIT_REFUSED;
}

static int start_portable(const char *folder, int argc, char **argv) {
  char assembly[PATH_MAX + sizeof "/portable/pando.dll"];
  snprintf(assembly, sizeof assembly, "%s/portable/pando.dll", folder);

  // The copy takes in the null pointer that ends the arguments.
  char *command[argc + 2];
  command[0] = "dotnet";
  command[1] = assembly;
  memcpy(command + 2, argv + 1, argc * sizeof *argv);
  execvp(command[0], command);

  dprintf(STDERR_FILENO, "error: with a glibc older than %s, pando needs 'dotnet' on PATH: %m\n", NEEDED_GLIBC);
  return EXIT_REFUSED;
}

int main(int argc, char **argv) {
  // The kernel has already followed the link through which a global tool is started.
  char folder[PATH_MAX] = "";
  ssize_t length = readlink("/proc/self/exe", folder, sizeof folder - 1);
  if (length < 0) {
    dprintf(STDERR_FILENO, "error: cannot read /proc/self/exe: %m\n");
    return EXIT_REFUSED;
  }

  char *last_slash = strrchr(folder, '/');
  *last_slash = '\0';

  const char *glibc = gnu_get_libc_version();
  if (strverscmp(glibc, NEEDED_GLIBC) < 0)
    return start_portable(folder, argc, argv);

  return start_native(folder, argv);
}

// The linker puts this in the place of __libc_start_main, which would make the launcher itself need glibc 2.34.
// Nothing else is lost, since the loader has set up libc and the launcher has no constructors or buffered output.
void __wrap___libc_start_main(int (*run)(int, char **), int argc, char **argv) {
  int exit_code = run(argc, argv);
  _exit(exit_code);
}
