/* A preloaded recorder defines no IPASIR function, since it could not always tell which
 * solver a caller is linked to. It points each solver's own dynamic symbols to the route
 * to that solver, and corrects the addresses that the dynamic linker has given out already.
 * So every reference finds the solver that it would find without the recorder. */

/* The recorder must not load the system's libgcc into a program that brings its own. */
__asm__(".weak __gcc_personality_v0\n.weak _Unwind_Resume");

#define EACH_ROUTE(f) f(0) f(1) f(2) f(3) f(4) f(5) f(6) f(7) f(8) f(9) f(10) f(11) f(12) f(13) f(14) f(15)
enum { MAX_LIBRARIES = 0 EACH_ROUTE(COUNT) };
static Library libraries[MAX_LIBRARIES];
static int library_count;

EACH_ROUTE(DEFINE_ROUTE)
static const Functions routes[MAX_LIBRARIES] = {EACH_ROUTE(ROUTE)};

#define NAME(x, result, name, ...) "ipasir_" #name,
static const char *const names[FUNCTIONS] = {EACH_FUNCTION(NAME, )};

/* Returns the place of a name in names, or -1. */
static int function_named(const char *name) {
  for (int f = 0; f < FUNCTIONS; f++)
    if (!strcmp(name, names[f])) return f;
  return -1;
}

static int is_routed(void *address, int f) {
  for (int n = 0; n < MAX_LIBRARIES; n++)
    if (routes[n].at[f] == address) return 1;
  return 0;
}

/* Returns the route to a library, or null if no route is left. */
static const Functions *route_to(const Library *library) {
  int n = 0;
  take_lock();
  open_gaps();
  while (n < library_count && memcmp(&libraries[n].own, &library->own, sizeof library->own)) n++;
  if (n < MAX_LIBRARIES) strcpy(libraries[n].path, library->path);
  if (n < MAX_LIBRARIES && n == library_count) libraries[n].own = library->own, __atomic_store_n(&library_count, n + 1, __ATOMIC_RELEASE);
  give_lock();
  if (n == MAX_LIBRARIES) note_gap(UNREACHED_LIBRARY);
  return n < MAX_LIBRARIES ? routes + n : NULL;
}

#include "objects.h"

static int started;

__attribute__((constructor)) static void start(void) {
  find_folder();
  if (*folder) started = 1, redirect_new_objects();
}

/* Each object's start-up code calls this hook of the profiler, once the dynamic linker has
 * loaded the object and before its constructors run. A profiled program has its own. */
void __gmon_start__(void) { start(); }

/* A solver that is first seen now was loaded in a way that the recorder can't follow. */
__attribute__((destructor)) static void finish(void) {
  int before = library_count;
  if (started) redirect_new_objects();
  if (library_count > before) note_gap(UNREACHED_LIBRARY);
}

/* Returns what is to be called in place of a solver's functions. A linked recorder asks. */
const Functions *satspec_route_to(const Functions *own) {
  Library library = {*own};
  if (is_routed(own->init, 0)) return own;
  dl_iterate_phdr(find_path, &library);
  return route_to(&library) ?: own;
}

/* The linked recorder of an earlier release calls this, and logs its solver's calls itself. */
void satspec_silence_recorder(void) {
  for (int n = 0; n < library_count; n++) libraries[n].silent = 1;
}

#ifdef __GLIBC__
static void *(*real_dlsym)(void *, const char *);

/* The objects that dlmopen has loaded are in no list that the recorder sees. */
__attribute__((noinline)) static void *look_up_apart(void *handle, int f) {
  Functions own;
  for (int i = 0; i < FUNCTIONS; i++) own.at[i] = real_dlsym(handle, names[i]);
  void *routed = own.at[f] ? satspec_route_to(&own)->at[f] : NULL;
  return real_dlsym(handle, names[f]) ? routed : NULL; /* last, for dlerror */
}

__attribute__((noinline)) static int is_apart(void *handle) {
  Lmid_t namespace;
  return handle != RTLD_DEFAULT && handle != RTLD_NEXT && !dlinfo(handle, RTLD_DI_LMID, &namespace) && namespace != LM_ID_BASE;
}

/* This catches an object that has not called that hook. A sanitizer calls it before the
 * C library works. The last call must be a jump, since dlsym goes by its caller's address. */
void *dlsym(void *handle, const char *name) {
  static const char *const versions[] = {"GLIBC_2.34", "GLIBC_2.2.5", "GLIBC_2.17", "GLIBC_2.27", "GLIBC_2.4", "GLIBC_2.3", "GLIBC_2.2", "GLIBC_2.0"};
  for (size_t i = 0; !real_dlsym && i < sizeof versions / sizeof *versions; i++) real_dlsym = dlvsym(RTLD_NEXT, "dlsym", versions[i]);
  if (started) {
    redirect_new_objects();
    int f = function_named(name);
    if (f >= 0 && is_apart(handle)) return look_up_apart(handle, f);
  }
  return real_dlsym(handle, name);
}
#endif
