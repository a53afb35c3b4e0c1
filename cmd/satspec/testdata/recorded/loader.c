/* Loads libraries as a binding does. "helper SOLVER ENCODER" makes a solver through dlsym, and
 * gives it to an encoder. "plugins A B" says which solver each plug-in makes. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#define CALL(library, result, name, ...) ((result(*)())dlsym(library, #name))(__VA_ARGS__)

__attribute__((weak)) void *ipasir_init(void);

int main(int argc, char **argv) {
  if (ipasir_init || dlsym(RTLD_DEFAULT, "ipasir_add")) puts("there is a solver already");
  int flags = argc > 4 ? RTLD_LAZY | RTLD_DEEPBIND : RTLD_NOW;
  void *libraries[] = {dlopen(argv[2], flags), dlopen(argv[3], flags)};
  if (!strcmp(argv[1], "helper")) {
    void *solver = CALL(libraries[0], void *, ipasir_init);
    CALL(libraries[0], void, ipasir_add, solver, 1), CALL(libraries[0], void, ipasir_add, solver, 0);
    CALL(libraries[1], void, encode, solver);
    printf("%d\n", CALL(libraries[0], int, ipasir_solve, solver));
    return 0;
  }
  for (int i = 0; i < 2; i++) {
    void *solver = CALL(libraries[i], void *, make);
    CALL(libraries[i], void, encode, solver);
    printf("%s %d\n", CALL(libraries[i], char *, name_of, solver), CALL(libraries[i], int, ipasir_solve, solver));
  }
  return 0;
}
