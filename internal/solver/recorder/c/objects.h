/* Redirects the IPASIR functions of the loaded ELF objects, in memory. */
typedef struct dl_phdr_info Object;

/* The entries of an object's dynamic section. */
typedef struct {
  uintptr_t entry[DT_NUM], gnu_hash;
} Dynamic;

static Dynamic dynamic_of(const Object *object) {
  Dynamic d = {0};
  for (const ElfW(Phdr) *s = object->dlpi_phdr; s < object->dlpi_phdr + object->dlpi_phnum; s++)
    for (const ElfW(Dyn) *e = (void *)(object->dlpi_addr + s->p_vaddr); s->p_type == PT_DYNAMIC && e->d_tag; e++) {
      if (e->d_tag == DT_GNU_HASH) d.gnu_hash = e->d_un.d_ptr;
      if (e->d_tag > 0 && e->d_tag < DT_NUM) d.entry[e->d_tag] = e->d_un.d_ptr;
    }
  return d;
}

/* Some dynamic linkers add the object's address to such an entry, and some do not. */
static void *table_at(const Object *object, uintptr_t entry) {
  return (void *)(!entry || segment_at(object, PT_LOAD, entry) ? entry : object->dlpi_addr + entry);
}

static size_t count_symbols(const Object *object, const Dynamic *d) {
  const uint32_t *gnu = table_at(object, d->gnu_hash);
  if (!gnu) return d->entry[DT_HASH] ? ((Elf_Symndx *)table_at(object, d->entry[DT_HASH]))[1] : 0;
  const uint32_t first = gnu[1], *buckets = (const uint32_t *)((const ElfW(Addr) *)(gnu + 4) + gnu[2]), *chains = buckets + gnu[0];
  uint32_t last = 0;
  for (const uint32_t *b = buckets; b < chains; b++) last = *b > last ? *b : last;
  if (last < first) return first;
  while (!(chains[last - first] & 1)) last++;
  return last + 1;
}

/* Stores a word in an object, whose page may be read-only. */
static void store(const Object *object, void *place, uintptr_t word) {
  uintptr_t size = (uintptr_t)sysconf(_SC_PAGESIZE), page = (uintptr_t)place & -size;
  ElfW(Word) flags = segment_at(object, PT_LOAD, (uintptr_t)place)->p_flags;
  int writable = flags & PF_W && !segment_at(object, PT_GNU_RELRO, page + size - 1), rights = PROT_READ | (flags & PF_X ? PROT_EXEC : 0);
  if (!writable && mprotect((void *)page, size, rights | PROT_WRITE)) return note_gap(UNREACHED_LIBRARY);
  __atomic_store_n((uintptr_t *)place, word, __ATOMIC_RELEASE);
  if (!writable) mprotect((void *)page, size, rights);
}

static void redirect_definitions(const Object *object, const Dynamic *d) {
  ElfW(Sym) *symbols = table_at(object, d->entry[DT_SYMTAB]), *defined[FUNCTIONS] = {0};
  const char *strings = table_at(object, d->entry[DT_STRTAB]);
  static Library library; /* not on the stack, which may be small; the dynamic linker's lock guards it */
  int found = 0;
  library.own = (Functions){0};
  for (ElfW(Sym) *s = symbols, *end = symbols + count_symbols(object, d); s < end; s++) {
    int f = s->st_shndx == SHN_UNDEF ? -1 : function_named(strings + s->st_name);
    void *address = (void *)(object->dlpi_addr + s->st_value);
    if (f < 0 || is_routed(address, f)) continue;
    if (ELF64_ST_TYPE(s->st_info) == STT_GNU_IFUNC) note_gap(UNREACHED_LIBRARY);
    else defined[f] = s, library.own.at[f] = address, found = 1;
  }
  if (!found) return;
  set_path(&library, object->dlpi_name);
  const Functions *route = route_to(&library);
  for (int f = 0; route && f < FUNCTIONS; f++)
    if (defined[f]) store(object, &defined[f]->st_value, (uintptr_t)route->at[f] - object->dlpi_addr);
}

/* Both kinds of relocation start with the place and the symbol. Two of a solver's functions
 * may share one address, so the symbol's name decides. */
static void redirect_relocations(const Object *object, const Dynamic *d, int table, int size, size_t stride) {
  const ElfW(Sym) *symbols = table_at(object, d->entry[DT_SYMTAB]);
  const char *strings = table_at(object, d->entry[DT_STRTAB]), *start = table_at(object, d->entry[table]);
  for (size_t at = 0; start && at < d->entry[size]; at += stride) {
    const ElfW(Rel) *r = (const void *)(start + at);
    size_t symbol = sizeof(void *) == 8 ? ELF64_R_SYM((uint64_t)r->r_info) : ELF32_R_SYM(r->r_info);
    void **place = (void **)(object->dlpi_addr + r->r_offset);
    int f = symbol ? function_named(strings + symbols[symbol].st_name) : -1;
    for (int n = 0; f >= 0 && n < library_count; n++)
      if (*place && *place == libraries[n].own.at[f]) store(object, place, (uintptr_t)routes[n].at[f]);
  }
}

static void redirect_references(const Object *object, const Dynamic *d) {
  redirect_relocations(object, d, DT_RELA, DT_RELASZ, sizeof(ElfW(Rela)));
  redirect_relocations(object, d, DT_REL, DT_RELSZ, sizeof(ElfW(Rel)));
  redirect_relocations(object, d, DT_JMPREL, DT_PLTRELSZ, d->entry[DT_PLTREL] == DT_RELA ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel)));
}

/* The list of objects at some time. It only grows at its end until one is unloaded. */
typedef struct {
  unsigned long long loads, unloads;
  size_t count;
} Loaded;

static Loaded done;

typedef struct {
  Loaded now;
  size_t first, at;
  int idle, outdated;
  void (*redirect)(const Object *, const Dynamic *);
} Pass;

static int count_objects(Object *object, size_t size, void *data) {
  Pass *p = data;
  p->now = (Loaded){object->dlpi_adds, object->dlpi_subs, p->now.count + 1};
  p->first = done.unloads == p->now.unloads ? done.count : 0;
  return p->idle = done.count && done.loads == p->now.loads;
}

static int visit(Object *object, size_t size, void *data) {
  Pass *p = data;
  if ((p->outdated |= object->dlpi_subs != p->now.unloads)) return 1;
  if (p->at++ >= p->first) {
    Dynamic d = dynamic_of(object);
    const char *strings = table_at(object, d.entry[DT_STRTAB]);
    if (strings && memmem(strings, d.entry[DT_STRSZ], "ipasir_", strlen("ipasir_"))) p->redirect(object, &d);
  }
  if (p->at == p->now.count && p->redirect == redirect_references) done = p->now;
  return p->at == p->now.count;
}

__attribute__((noinline)) static void redirect_new_objects(void) {
  int saved = errno;
  Pass p;
  do {
    p = (Pass){0};
    dl_iterate_phdr(count_objects, &p);
    if (p.idle) break;
    Dl_info unused;
    dladdr(&done, &unused); /* waits for another thread that is still relocating one of these objects */
    p.redirect = redirect_definitions, dl_iterate_phdr(visit, &p);
    p.redirect = redirect_references, p.at = 0, dl_iterate_phdr(visit, &p);
  } while (p.outdated);
  errno = saved;
}
