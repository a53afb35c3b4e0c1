/* Finds the libraries behind a preloaded recorder: linked to the program, linked to a
 * plug-in, or asked with dlsym, as a binding for Python or Java does. */
enum { MAX_LIBRARIES = 8, CALLS = 5 };
static Library libraries[MAX_LIBRARIES];
static const char *const call_names[CALLS] = {"ipasir_init", "ipasir_release", "ipasir_add", "ipasir_assume", "ipasir_solve"};

void satspec_silence_recorder(void) { silent = 1; }

#ifdef __GLIBC__
static void *(*found_dlsym)(void *, const char *);

static void *(*real_dlsym(void))(void *, const char *) {
  static const char *const versions[] = {"GLIBC_2.34", "GLIBC_2.2.5", "GLIBC_2.17", "GLIBC_2.27", "GLIBC_2.4", "GLIBC_2.3", "GLIBC_2.2", "GLIBC_2.0"};
  for (size_t i = 0; !found_dlsym && i < sizeof versions / sizeof *versions; i++) found_dlsym = dlvsym(RTLD_NEXT, "dlsym", versions[i]);
  return found_dlsym;
}
#else
#define real_dlsym() dlsym
#endif

static void *own_init(void);

/* Returns the place in libraries of what the handle leads to, or -1. */
static int library_of(void *handle) {
  void *calls[CALLS];
  for (int i = 0; i < CALLS; i++) calls[i] = real_dlsym()(handle, call_names[i]);
  if (!calls[0] || calls[0] == (void *)own_init) return -1;
  Library library = {calls[0], calls[1], calls[2], calls[3], calls[4]};
  int at = 0;
  take_lock();
  while (at < MAX_LIBRARIES && libraries[at].init && memcmp(libraries + at, &library, sizeof library)) at++;
  if (at < MAX_LIBRARIES && !libraries[at].init) libraries[at] = library;
  give_lock();
  return at < MAX_LIBRARIES ? at : -1;
}

/* Returns the library that the caller would have got without the recorder. */
static const Library *linked_to(void *caller) {
  static __thread struct {
    void *caller;
    int at;
  } last;
  if (last.caller == caller) return libraries + last.at;
  int at = library_of(RTLD_NEXT);
  Dl_info info;
  void *plugin = at < 0 && dladdr(caller, &info) ? dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
  if (plugin) at = library_of(plugin); /* which stays loaded, so that the addresses hold */
  struct link_map *map = NULL;
  dlinfo(dlopen(NULL, RTLD_LAZY), RTLD_DI_LINKMAP, &map);
  for (; at < 0 && map; map = map->l_next) /* after a tail call, the caller is not known */
    if (*map->l_name && (plugin = dlopen(map->l_name, RTLD_LAZY | RTLD_NOLOAD))) at = library_of(plugin);
  if (at < 0) fprintf(stderr, "satspec record: the program calls IPASIR, but no library has it\n"), abort();
  last.caller = caller, last.at = at;
  return libraries + at;
}

FUNCTIONS(, ipasir_, 0, linked_to(__builtin_return_address(0)))
static void *own_init(void) __attribute__((alias("ipasir_init")));

#ifdef __GLIBC__
#define EACH_LIBRARY(f) f(1) f(2) f(3) f(4) f(5) f(6) f(7) f(8)
#define DEFINE(n) FUNCTIONS(static, route##n##_, n, libraries + n - 1)
#define LIST(n) {route##n##_init, route##n##_release, route##n##_add, route##n##_assume, route##n##_solve},
EACH_LIBRARY(DEFINE)
static void *const routes[MAX_LIBRARIES][CALLS] = {EACH_LIBRARY(LIST)};

__attribute__((noinline)) static void *look_up_call(void *handle, int call) {
  int at = library_of(handle);
  void *found = real_dlsym()(handle, call_names[call]); /* last, for dlerror */
  if (at >= 0) return found ? routes[at][call] : NULL;
  if (real_dlsym()(handle, call_names[0]) != (void *)own_init || library_of(RTLD_NEXT) >= 0) return real_dlsym()(handle, call_names[call]);
  return NULL; /* a program that asks whether it has a solver must not find the recorder */
}

/* A sanitizer calls this before its strcmp works. The last call must be a jump, since
 * RTLD_NEXT goes by the caller's address. */
void *dlsym(void *handle, const char *name) {
  for (int call = 0; handle != RTLD_NEXT && call < CALLS; call++) {
    const char *a = name, *b = call_names[call];
    while (*a && *a == *b) a++, b++;
    if (*a == *b) return look_up_call(handle, call);
  }
  return real_dlsym()(handle, name);
}
#endif
