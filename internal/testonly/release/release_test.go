// Package release has the tests that hold today's code to what each release
// wrote. A folder of testdata/releases is one release; docs/compatibility.md says
// how to record the next.
package release

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

var record = flag.String("record", "", "first write the files of the release with this `name`")

// eachRelease calls check in the folder of each release. With -record, it first
// calls write in that of the new one.
func eachRelease(t *testing.T, write, check func(t *testing.T)) {
	if *record != "" {
		t.Run("record", func(t *testing.T) {
			dir := filepath.Join("testdata", "releases", *record)
			succeed(t, os.MkdirAll(dir, 0o777))
			t.Chdir(dir)
			write(t)
		})
	}
	dirs, _ := filepath.Glob("testdata/releases/*")
	if len(dirs) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			t.Chdir(dir)
			check(t)
		})
	}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	succeed(t, err)
	return content
}

func saveJSON(t *testing.T, path string, value any) {
	text, err := json.Marshal(value)
	succeed(t, err)
	succeed(t, os.WriteFile(path, append(text, '\n'), 0o666))
}

// expectJSON compares a value with what saveJSON saved. Fields that its type has
// gained since must be zero.
func expectJSON[T any](t *testing.T, path string, got T) {
	t.Helper()
	var want T
	succeed(t, json.Unmarshal(read(t, path), &want))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s has\n%+v\nbut today's code gives\n%+v", path, want, got)
	}
}
