/* The IPASIR functions that are recorded, each with its result, parameters and arguments. */
#define EACH_FUNCTION(f, x) \
  f(x, void *, init, (void), ()) \
  f(x, void, release, (void *solver), (solver)) \
  f(x, void, add, (void *solver, int32_t lit), (solver, lit)) \
  f(x, void, assume, (void *solver, int32_t lit), (solver, lit)) \
  f(x, int, solve, (void *solver), (solver)) \
  f(x, int32_t, val, (void *solver, int32_t lit), (solver, lit)) \
  f(x, int, failed, (void *solver, int32_t lit), (solver, lit)) \
  f(x, void, set_terminate, (void *solver, void *data, int (*callback)(void *)), (solver, data, callback)) \
  f(x, void, set_learn, (void *solver, void *data, int length, void (*callback)(void *, int32_t *)), (solver, data, length, callback))

#define FIELD(x, result, name, parameters, arguments) result(*name) parameters;
#define COUNT(...) +1
#define PREFIXED(prefix, result, name, ...) prefix##name,
enum { FUNCTIONS = 0 EACH_FUNCTION(COUNT, ) };

typedef union {
  struct {
    EACH_FUNCTION(FIELD, )
  };
  void *at[FUNCTIONS];
} Functions;

/* A solver's own functions, and the file that has their code. */
typedef struct {
  Functions own;
  char path[PATH_MAX];
  int silent; /* another recorder logs its calls */
} Library;

/* Defines the route to a library: functions that log a call and pass it on. */
#define FIRST(...) (library, ##__VA_ARGS__)
#define CALL(function, arguments) function arguments
#define ROUTED(n, result, name, parameters, arguments) \
  static result route##n##_##name parameters { \
    const Library *library = libraries + n; \
    return CALL(record_##name, FIRST arguments); \
  }
#define DEFINE_ROUTE(n) EACH_FUNCTION(ROUTED, n)
#define ROUTE(n) {{EACH_FUNCTION(PREFIXED, route##n##_)}},

/* Returns the segment of the given type that has an address, or null. */
static const ElfW(Phdr) *segment_at(const struct dl_phdr_info *object, unsigned type, uintptr_t address) {
  for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++)
    if (s->p_type == type && address - (object->dlpi_addr + s->p_vaddr) < s->p_memsz) return s;
  return NULL;
}

static void set_path(Library *library, const char *name) {
  int saved = errno;
  if (!realpath(name && *name ? name : "/proc/self/exe", library->path)) *library->path = 0;
  errno = saved;
}

static int find_path(struct dl_phdr_info *object, size_t size, void *data) {
  Library *library = data;
  if (!segment_at(object, PT_LOAD, (uintptr_t)library->own.init)) return 0;
  set_path(library, object->dlpi_name);
  return 1;
}
