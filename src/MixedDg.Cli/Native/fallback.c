/*
 * Runs before the native program's runtime starts. Where its code does not suit the processor, as on a cluster's older
 * nodes, or MIXEDDG_VECTOR_BITS asks for narrower vectors, the process becomes 'dotnet mixeddg.dll'.
 *
 * The build defines BITS, the program's vector width, and BUILD_ROOT, the folder of the .NET that built it.
 */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int suits(void)
{
    const char *asked = getenv("MIXEDDG_VECTOR_BITS");
    if (asked && (!strcmp(asked, "128") || (BITS > 256 && !strcmp(asked, "256"))))
        return 0;

    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")
        && (BITS == 256 || (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")));
}

static void try_dotnet_in(const char *folder, char **arguments)
{
    char path[PATH_MAX];
    if (folder && *folder && snprintf(path, sizeof path, "%s/dotnet", folder) < (int)sizeof path) {
        arguments[0] = path;
        execv(path, arguments);
    }
}

/* glibc hands main's arguments to constructors. */
__attribute__((constructor)) static void fall_back(int count, char **given)
{
    if (suits())
        return;

    char assembly[PATH_MAX + sizeof ".dll"] = "";
    char **arguments = calloc(count + 2, sizeof *arguments);
    if (arguments && readlink("/proc/self/exe", assembly, PATH_MAX) > 0) {
        arguments[1] = strcat(assembly, ".dll");
        memcpy(arguments + 2, given + 1, (count - 1) * sizeof *given);
        if (access(assembly, R_OK) == 0) {
            try_dotnet_in(getenv("DOTNET_ROOT"), arguments);
            try_dotnet_in(BUILD_ROOT, arguments);
            arguments[0] = "dotnet";
            execvp("dotnet", arguments);
        }
    }

    fprintf(stderr,
        "error: this mixeddg is compiled for vectors of %d bits, which the processor lacks or MIXEDDG_VECTOR_BITS "
        "forbids. It then needs %s and the .NET runtime; set DOTNET_ROOT, or publish a self-contained folder.\n",
        BITS, assembly);
    _exit(2);
}
