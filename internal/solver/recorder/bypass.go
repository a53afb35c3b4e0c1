package recorder

import (
	"bytes"
	"cmp"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Bypass returns an error if the file with a solver's code shows that calls can reach the
// solver and not the recorder. That sees only the calls which a linker has to resolve.
// A file without symbols shows nothing, nor does a call that the compiler has inlined.
func Bypass(path string) error {
	file, err := elf.Open(path)
	if err != nil {
		return nil // it shows nothing
	}
	defer file.Close()          //nolint:errcheck // only read
	static, _ := file.Symbols() // either table may be missing
	dynamic, _ := file.DynamicSymbols()
	if err := inlined(file, static, path); err != nil {
		return err
	}
	functions := slices.DeleteFunc(append(static, dynamic...), func(s elf.Symbol) bool {
		return elf.ST_TYPE(s.Info) != elf.STT_FUNC || s.Section == elf.SHN_UNDEF
	})
	targets := formulaFunctions(functions)
	if len(targets) == 0 {
		return nil
	}
	for from, to := range directCalls(file) {
		if to < targets[0].Value || to > targets[len(targets)-1].Value {
			continue
		}
		called := slices.IndexFunc(targets, func(s elf.Symbol) bool { return s.Value == to })
		if called < 0 {
			continue
		}
		caller := "a function"
		if at := slices.IndexFunc(functions, func(s elf.Symbol) bool { return from-s.Value < s.Size }); at >= 0 {
			caller = functions[at].Name
		}
		if !strings.HasPrefix(caller, "ipasir_") {
			return fmt.Errorf("%s in %s calls %s directly, past the recorder: compile it apart from the solver, and link without -Bsymbolic", caller, path, baseName(targets[called]))
		}
	}
	return nil
}

// baseName drops what a compiler appends to the name of a function's copy.
func baseName(s elf.Symbol) string {
	name, _, _ := strings.Cut(s.Name, ".")
	return name
}

// formulaFunctions returns the functions that a replay depends on, by address. One that
// shares its address with a function of the solver's own interface tells nothing.
func formulaFunctions(functions []elf.Symbol) (found []elf.Symbol) {
	for _, f := range functions {
		if name := baseName(f); name != "ipasir_add" && name != "ipasir_assume" && name != "ipasir_solve" {
			continue
		}
		if !slices.ContainsFunc(functions, func(s elf.Symbol) bool { return s.Value == f.Value && baseName(s) != baseName(f) }) {
			found = append(found, f)
		}
	}
	slices.SortFunc(found, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	return found
}

// hadLTO reports whether a compiler has made objects at link time. GNU ld gives those no file
// name, if they have a local symbol at all, and adds one such name of its own.
func hadLTO(symbols []elf.Symbol) bool {
	unnamed := 0
	for _, s := range symbols {
		if elf.ST_TYPE(s.Info) == elf.STT_FILE && s.Name == "" {
			unnamed++
		}
	}
	return unnamed > 1 || hasSymbol(symbols, "<artificial>") || hasSymbol(symbols, "ld-temp.o")
}

func hasSymbol(symbols []elf.Symbol, name string) bool {
	return slices.ContainsFunc(symbols, func(s elf.Symbol) bool { return s.Name == name })
}

// inlined returns an error if link-time optimisation may have inlined wrapped functions. LLD
// prevents that. With GCC, c/lto.specs does, unless it could not know that they are hidden.
func inlined(file *elf.File, symbols []elf.Symbol, path string) error {
	var tools []byte
	if section := file.Section(".comment"); section != nil {
		tools, _ = section.Data() // then it names none
	}
	hidden := slices.ContainsFunc(symbols, func(s elf.Symbol) bool {
		return s.Name == "ipasir_add" && (elf.ST_BIND(s.Info) == elf.STB_LOCAL || elf.ST_VISIBILITY(s.Other) != elf.STV_DEFAULT)
	})
	switch {
	case !hasSymbol(symbols, "__wrap_ipasir_add") || !hadLTO(symbols) || bytes.Contains(tools, []byte("LLD")):
	case bytes.Contains(tools, []byte("clang version")):
		return fmt.Errorf("link-time optimisation by Clang may have inlined the solver's functions in %s: link it with -fuse-ld=lld", path)
	case hidden && !hasSymbol(symbols, "satspec_calls_kept"):
		return fmt.Errorf("link-time optimisation may have inlined the solver's hidden functions in %s: add -fvisibility=hidden to its link line", path)
	}
	return nil
}

// directCalls yields the place and the target of all that looks like a call or a jump to a
// fixed address, on x86 and on ARM64. Other bytes may look so, but hardly with a given target.
func directCalls(file *elf.File) iter.Seq2[uint64, uint64] {
	return func(yield func(from, to uint64) bool) {
		for _, section := range file.Sections {
			if section.Flags&elf.SHF_EXECINSTR == 0 {
				continue
			}
			code, _ := section.Data() // then it shows nothing
			x86, arm := file.Machine == elf.EM_X86_64 || file.Machine == elf.EM_386, file.Machine == elf.EM_AARCH64
			for i := 0; i+4 <= len(code); i++ {
				var distance int32
				switch {
				case x86 && code[i]&^1 == 0xe8 && i+5 <= len(code):
					distance = 5 + int32(binary.LittleEndian.Uint32(code[i+1:]))
				case arm && i%4 == 0 && code[i+3]&0x7c == 0x14:
					distance = int32(binary.LittleEndian.Uint32(code[i:])) << 6 >> 4
				default:
					continue
				}
				if from := section.Addr + uint64(i); !yield(from, from+uint64(distance)) {
					return
				}
			}
		}
	}
}
