/* The solver instances of a process, which any thread may make and use. */
typedef struct {
  void *(*init)(void);
  void (*release)(void *), (*add)(void *, int32_t), (*assume)(void *, int32_t);
  int (*solve)(void *);
} Library;

typedef struct Instance {
  void *solver;
  int route; /* by which the program calls it: 0 for linking, above for dlsym; -1 once released */
  const Library *library;
  Log log;
  unsigned forks; /* of the process, when the log was made */
  struct Instance *next;
} Instance;

enum { BUCKETS = 1021 };
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Instance *buckets[BUCKETS];
static Instance *spare; /* None is freed, so that a thread may look at its last one without the lock. */
static unsigned forks;

static void take_lock(void) { pthread_mutex_lock(&lock); }
static void give_lock(void) { pthread_mutex_unlock(&lock); }
static void in_child(void) { forks++, give_lock(); }
__attribute__((constructor)) static void follow_forks(void) { pthread_atfork(take_lock, give_lock, in_child); }

static Instance **place_of(void *solver, int route) {
  Instance **place = &buckets[(uintptr_t)solver % BUCKETS];
  while (*place && ((*place)->solver != solver || (*place)->route != route)) place = &(*place)->next;
  return place;
}

/* Returns the library of the instance, or null. */
static const Library *leave(void *solver, int route) {
  take_lock();
  Instance **place = place_of(solver, route), *in = *place;
  const Library *library = in ? in->library : NULL;
  if (in) {
    log_close(&in->log);
    __atomic_store_n(&in->route, -1, __ATOMIC_RELEASE);
    *place = in->next, in->next = spare, spare = in;
  }
  give_lock();
  return library;
}

static void enter(void *solver, int route, const Library *library) {
  leave(solver, route); /* a library of global variables may give each solver the same pointer */
  Log log;
  log_open(&log);
  take_lock();
  Instance *in = spare ? spare : calloc(1, sizeof *in), **bucket = &buckets[(uintptr_t)solver % BUCKETS];
  if (in) {
    spare = in->next;
    in->library = library, in->log = log, in->forks = forks, in->next = *bucket;
    __atomic_store_n(&in->solver, solver, __ATOMIC_RELEASE);
    __atomic_store_n(&in->route, route, __ATOMIC_RELEASE);
    *bucket = in;
  }
  give_lock();
}

/* Returns null for a solver that ipasir_init has not made. */
static inline Instance *find(void *solver, int route) {
  static __thread Instance *last __attribute__((tls_model("initial-exec")));
  Instance *in = last;
  if (!in || __atomic_load_n(&in->route, __ATOMIC_ACQUIRE) != route || __atomic_load_n(&in->solver, __ATOMIC_ACQUIRE) != solver) {
    take_lock();
    in = last = *place_of(solver, route);
    give_lock();
  }
  if (in && in->forks != forks) log_fork(&in->log), in->forks = forks;
  return in;
}

