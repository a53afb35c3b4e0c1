package textio_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"

	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

var sample = strings.Repeat("1 -2 0\n\x00\xff", 50)

var tools = []struct{ command, debianPackage, ending string }{
	{"gzip", "gzip", ".gz"}, {"bzip2", "bzip2", ".bz2"}, {"xz", "xz-utils", ".xz"}, {"zstd", "zstd", ".zst"}, {"lzma", "xz-utils", ".lzma"},
}

func decompress(packed []byte) (string, error) {
	r, err := textio.Decompress(bytes.NewReader(packed))
	if err != nil {
		return "", err
	}
	plain, err := io.ReadAll(r)
	return string(plain), errors.Join(err, r.Close())
}

func pipeThrough(t *testing.T, input []byte, command string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(command, args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func TestReadsWhatTheToolsWrite(t *testing.T) {
	for _, tool := range tools {
		t.Run(tool.command, func(t *testing.T) {
			packed := pipeThrough(t, []byte(sample), testenv.Command(t, tool.command, tool.debianPackage), "-c", "-1")
			if got, err := decompress(bytes.Repeat(packed, 2)); got != sample+sample || err != nil {
				t.Errorf("two streams in a row give %q, %v", got, err)
			}
			const longestMagic = 6
			for cut := longestMagic; cut < len(packed); cut++ {
				if _, err := decompress(packed[:cut]); err == nil {
					t.Errorf("a cut after %d of %d bytes went unnoticed", cut, len(packed))
				}
			}
		})
	}
}

func TestWritesWhatTheToolsRead(t *testing.T) {
	for _, tool := range tools {
		t.Run(tool.command, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "out"+tool.ending)
			if err := textio.WriteFile(path, func(w io.Writer) error { _, err := io.WriteString(w, sample); return err }); err != nil {
				t.Fatal(err)
			}
			if got := pipeThrough(t, nil, testenv.Command(t, tool.command, tool.debianPackage), "-dc", path); string(got) != sample {
				t.Errorf("got %q", got)
			}
		})
	}
}

func TestRefusesABomb(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := textio.Decompress(bytes.NewReader(bytes.Repeat(encoder.EncodeAll(make([]byte, 1<<20), nil), 1000)))
	if err != nil {
		t.Fatal(err)
	}
	if n, err := io.Copy(io.Discard, r); n > 256<<20 || err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %d bytes, then %v", n, err)
	}
}

func TestText(t *testing.T) {
	for saved, want := range map[string]string{
		"":                                  "",
		"a":                                 "a",
		"a\r\nb\rc\n\r\n\r\rd":              "a\nb\nc\n\n\n\nd",
		"\xef\xbb\xbfa\n":                   "a\n",
		"c caf\xe9\n":                       "c caf\xe9\n",
		"\xff\xfea\x00\xe9\x00\r\x00\n\x00": "aé\n",
		"\xfe\xff\x00a\x00\r":               "a\n",
		"a\x00b\x00":                        "ab",
		"\x00a\x00b":                        "ab",
		"\xff\xfe\x00\x00a\x00\x00\x00":     "a",
	} {
		for _, r := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
			if got, err := io.ReadAll(textio.Text(r)); string(got) != want || err != nil {
				t.Errorf("%q reads as %q, %v; want %q", saved, got, err, want)
			}
		}
	}
}

func TestTextKeepsAnEarlyError(t *testing.T) {
	r := iotest.TimeoutReader(strings.NewReader("ab"))
	if _, err := io.ReadAll(textio.Text(r)); !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %v", err)
	}
}

func TestASilentPipeCanBeInterrupted(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	stdin := os.Stdin
	os.Stdin = r
	defer func() { os.Stdin, _ = stdin, w.Close() }()

	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if _, err := textio.Open(ctx, textio.Standard); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
