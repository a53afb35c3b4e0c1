/* The functions that the linker's --wrap gives the program in place of the solver's. */
#define DECLARE(x, result, name, parameters, arguments) result __real_ipasir_##name parameters;
EACH_FUNCTION(DECLARE, )

/* A solver may lack the functions that its program does not use. */
#pragma weak __real_ipasir_val
#pragma weak __real_ipasir_failed
#pragma weak __real_ipasir_set_terminate
#pragma weak __real_ipasir_set_learn
#pragma weak dlsym

static Library libraries[1] = {{{{EACH_FUNCTION(PREFIXED, __real_ipasir_)}}}};
DEFINE_ROUTE(0)
static const Functions routes[] = {ROUTE(0)};

static const Functions *chosen;

static void ignore(void) {}

static void lacking(void) {
  fputs("satspec record: the solver's ipasir_val or ipasir_failed was not linked; if its library has it, link with -Wl,-u,NAME\n", stderr);
  abort();
}

/* A preloaded recorder takes over, so that all parts of the program share one log for a solver. */
static void choose(void) {
  Functions *own = &libraries->own;
  own->val = own->val ?: (void *)lacking, own->failed = own->failed ?: (void *)lacking;
  own->set_terminate = own->set_terminate ?: (void *)ignore, own->set_learn = own->set_learn ?: (void *)ignore;
  const Functions *functions = own;
  find_folder();
  if (*folder) {
    const Functions *(*preloaded)(const Functions *) = dlsym ? dlsym(RTLD_DEFAULT, "satspec_route_to") : NULL;
    if (!preloaded) open_gaps(), dl_iterate_phdr(find_path, libraries);
    functions = preloaded ? preloaded(own) : routes;
  }
  __atomic_store_n(&chosen, functions, __ATOMIC_RELEASE);
}

/* The program's own constructors may come first. */
__attribute__((constructor)) static void start(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, choose);
}

static THREAD_LOCAL int in_ipasir;
static inline void leave_ipasir(int *before) { in_ipasir = *before; }

/* They are protected, so that each plug-in with a solver of its own keeps it. */
#define WRAP(x, result, name, parameters, arguments) \
  __attribute__((visibility("protected"))) result __wrap_ipasir_##name parameters { \
    if (!__atomic_load_n(&chosen, __ATOMIC_ACQUIRE)) start(); \
    __attribute__((cleanup(leave_ipasir))) int before = in_ipasir++; \
    return chosen->name arguments; \
  }
EACH_FUNCTION(WRAP, )
