package native

import (
	"bytes"
	"debug/elf"
	"slices"
	"strconv"
)

// Definitions returns a function that reports whether a library has a function, and does not just call it.
func Definitions(library []byte) func(name string) bool {
	if file, err := elf.NewFile(bytes.NewReader(library)); err == nil {
		static, _ := file.Symbols() // either table may be missing
		dynamic, _ := file.DynamicSymbols()
		symbols := append(static, dynamic...) //nolint:gocritic // static is not used again
		return func(name string) bool {
			return slices.ContainsFunc(symbols, func(s elf.Symbol) bool {
				return s.Name == name && s.Section != elf.SHN_UNDEF && elf.ST_BIND(s.Info) != elf.STB_LOCAL
			})
		}
	}
	// An archive starts with the index of the symbols that it defines.
	const sizeAt, indexAt = 56, 68
	if bytes.HasPrefix(library, []byte("!<")) && len(library) > indexAt {
		if size, err := strconv.Atoi(string(bytes.TrimSpace(library[sizeAt : indexAt-2]))); err == nil && size >= 0 {
			library = library[:min(indexAt+size, len(library))]
		}
	}
	return func(name string) bool { return bytes.Contains(library, []byte(name+"\x00")) }
}

// IsShared reports whether a library is a shared one in the ELF format.
func IsShared(library []byte) bool {
	file, err := elf.NewFile(bytes.NewReader(library))
	return err == nil && file.Type == elf.ET_DYN
}
