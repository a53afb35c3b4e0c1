/* The words and lists of docs/protocol.md. */
typedef struct {
  int32_t *words;
  size_t count, room;
} List;

static FILE *requests, *replies;
static List args; /* of the last request */

static void die(const char *cause) {
  fprintf(stderr, "satspec worker: %s\n", cause);
  stop_tracing();
  exit(2);
}

/* satspec reports these words as the fault "contract". Any thread may call this. */
static void contract_broken(const char *format, ...) {
  char text[200];
  va_list list;
  va_start(list, format);
  vsnprintf(text, sizeof text, format, list);
  fprintf(stderr, "\nsatspec worker: contract: %s\n", text);
  fflush(stderr);
  flush_output();
  _exit(1);
}

static void reserve(List *list, size_t room) {
  if (room <= list->room) return;
  list->room = 2 * room;
  list->words = realloc(list->words, list->room * sizeof *list->words);
  if (!list->words) die("out of memory");
}

static void append(List *list, int32_t word) {
  reserve(list, list->count + 1);
  list->words[list->count++] = word;
}

static void swap(List *a, List *b) {
  List old = *a;
  *a = *b;
  *b = old;
}

/* Converts between this machine's byte order and the protocol's. */
static int32_t little(int32_t word) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  return (int32_t)__builtin_bswap32((uint32_t)word);
#else
  return word;
#endif
}

/* Reads one request into args, and returns its kind, or 0 at the end. */
static int32_t read_request(void) {
  int32_t head[2];
  if (fread(head, sizeof head, 1, requests) != 1) return 0;
  args.count = (size_t)little(head[1]);
  reserve(&args, args.count + 1);
  if (fread(args.words, sizeof *args.words, args.count, requests) != args.count) return 0;
  for (size_t i = 0; i < args.count; i++) args.words[i] = little(args.words[i]);
  return little(head[0]);
}

static void put(int32_t word) {
  word = little(word);
  fwrite(&word, sizeof word, 1, replies);
}

static void put_time(int64_t nanoseconds) {
  put((int32_t)(uint32_t)nanoseconds);
  put((int32_t)(nanoseconds >> 32));
}

/* Writes the list, and empties it. */
static void put_list(List *list) {
  put((int32_t)list->count);
  for (size_t i = 0; i < list->count; i++) list->words[i] = little(list->words[i]);
  if (list->count) fwrite(list->words, sizeof *list->words, list->count, replies);
  list->count = 0;
}

/* Writes at most limit bytes of a text, which may be null. */
static void put_text(const char *text, size_t limit) {
  size_t count = text ? strnlen(text, limit) : 0;
  put((int32_t)count);
  for (size_t i = 0; i < count; i++) put((unsigned char)text[i]);
}

/* Returns args as a text, to be freed. */
static char *args_text(void) {
  char *text = calloc(args.count + 1, 1);
  if (!text) die("out of memory");
  for (size_t i = 0; i < args.count; i++) text[i] = (char)args.words[i];
  return text;
}

static FILE *open_pipe(int fd, const char *mode) {
  FILE *file = fcntl(fd, F_SETFD, FD_CLOEXEC) ? NULL : fdopen(fd, mode);
  if (!file) die("descriptors 3 and 4 are not open; satspec starts this program");
  return file;
}
