/* Stands as bin/branchwise in the portable archive, and starts the build of the program that suits the processor. */

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int count, char **arguments) {
    (void)count;
    const char *rest = __builtin_cpu_supports("x86-64-v3") ? "/../libexec/x86-64-v3/branchwise" : "/../libexec/x86-64/branchwise";
    char path[PATH_MAX + 64] = {0};
    char *slash = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
    if (!slash) {
        perror("branchwise: cannot find its own folder");
        return 127;
    }
    strcpy(slash, rest);
    execv(path, arguments);
    fprintf(stderr, "branchwise: cannot start %s: %m\n", path);
    return 127;
}
