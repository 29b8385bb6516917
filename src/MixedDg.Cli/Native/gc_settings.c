/* The native runtime ignores a collector's setting that starts with 0x, which the portable one allows. */
#include <string.h>
#include <strings.h>

extern char **environ;

__attribute__((constructor)) static void drop_prefixes(void)
{
    for (char **entry = environ; *entry; entry++) {
        char *equals = strchr(*entry, '=');
        if (!strncmp(*entry, "DOTNET_GC", 9) && equals && !strncasecmp(equals, "=0x", 3))
            equals[2] = '0';
    }
}
