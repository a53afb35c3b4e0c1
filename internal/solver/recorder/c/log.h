/* The log of one solver instance, in the words of package calllog. It is a mapped file,
 * so whatever has been stored outlives a crash or a kill. It keeps no descriptor, which
 * the program could close or run out of. */
#define CLAUSE_END INT32_MIN
#define IN_CALL (INT32_MIN + 1)
#define EVENT INT32_MAX
enum { ASSUME = 1, SOLVE, ILLEGAL, SAT = 10, UNSAT = 20, UNKNOWN = 30 };
enum { FIRST_WINDOW = 1 << 16, LAST_WINDOW = 1 << 22 }; /* bytes; multiples of any page size */

typedef struct {
  char *path; /* null if nothing is logged */
  volatile int32_t *window, *next;
  off_t offset; /* of the window */
  size_t size;
} Log;

static void log_close(Log *log) {
  if (log->window) munmap((void *)log->window, log->size);
  free(log->path);
  *log = (Log){0};
}

/* The new name tells satspec that the log lacks its end. */
static void log_fail(Log *log, int error) {
  char lost[PATH_MAX];
  fprintf(stderr, "satspec record: %s: %s\n", log->path, strerror(error));
  snprintf(lost, sizeof lost, "%s.lost", log->path);
  rename(log->path, lost);
  log_close(log);
}

/* Takes the space first, since a full disk would else be a SIGBUS in the program. */
static void log_map(Log *log, off_t offset, size_t size) {
  int saved = errno, file = open(log->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  int error = file < 0 ? errno : posix_fallocate(file, offset, (off_t)size);
  void *window = error ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, offset);
  if (window == MAP_FAILED) {
    log_fail(log, error ? error : errno);
  } else {
    if (log->window) munmap((void *)log->window, log->size);
    log->next = log->window = window, log->offset = offset, log->size = size;
  }
  if (file >= 0) close(file);
  errno = saved;
}

static void log_name(Log *log) {
  const char *folder = getenv("SATSPEC_RECORD");
  static unsigned count;
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  *log = (Log){0};
  if (!folder || !*folder) return;
  if (asprintf(&log->path, "%s/%lld%09ld-%ld-%u-%.100s", folder, (long long)t.tv_sec, t.tv_nsec, (long)getpid(),
               __atomic_fetch_add(&count, 1, __ATOMIC_RELAXED), program_invocation_short_name) < 0)
    log->path = NULL;
}

static void log_open(Log *log) {
  log_name(log);
  if (log->path) log_map(log, 0, FIRST_WINDOW);
}

static inline void log_put(Log *log, int32_t word) {
  if (!log->path) return;
  *log->next++ = word;
  if (log->next == log->window + log->size / sizeof word)
    log_map(log, log->offset + (off_t)log->size, log->size < LAST_WINDOW ? 2 * log->size : LAST_WINDOW);
}

static void log_event(Log *log, int32_t event) {
  log_put(log, EVENT);
  log_put(log, event);
}

/* Marks the end of the log while the solver takes a literal, and unmarks it with 0. */
static inline void log_mark(Log *log, int32_t word) {
  if (log->path) *log->next = word;
}

/* Gives the child of a fork a log of its own, which starts as the parent's did. */
static void log_fork(Log *log) {
  if (!log->path) return;
  Log parent = *log;
  int32_t words[1024];
  off_t length = parent.offset + (parent.next - parent.window) * (off_t)sizeof *words;
  int file = open(parent.path, O_RDONLY | O_CLOEXEC);
  log_open(log);
  for (off_t at = 0; at < length && log->path; at += sizeof words) {
    size_t size = length - at < (off_t)sizeof words ? (size_t)(length - at) : sizeof words;
    if (pread(file, words, size, at) != (ssize_t)size) log_fail(log, EIO);
    for (size_t i = 0; i < size / sizeof *words; i++) log_put(log, words[i]);
  }
  if (file >= 0) close(file);
  log_close(&parent);
}
