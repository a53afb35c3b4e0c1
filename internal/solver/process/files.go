package process

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// CommandFiles returns paths that may be part of what cmd runs: its program, its
// arguments and, if one of those is a script, the programs that it names.
func CommandFiles(cmd *exec.Cmd) []string {
	paths := append([]string{cmd.Path}, cmd.Args[1:]...)
	for _, path := range paths {
		for _, word := range strings.FieldsFunc(script(path), func(r rune) bool { return strings.ContainsRune(" \t\r\n\"'`;&|()=", r) }) {
			for _, name := range []string{word, filepath.Join(filepath.Dir(path), filepath.Base(word))} {
				if program, err := exec.LookPath(name); err == nil {
					paths = append(paths, program)
				}
			}
		}
	}
	return paths
}

// script returns the start of a text file, and nothing for any other path.
func script(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close() //nolint:errcheck // only read
	text, _ := io.ReadAll(io.LimitReader(file, 4<<10))
	if bytes.IndexByte(text, 0) >= 0 {
		return ""
	}
	return string(text)
}
