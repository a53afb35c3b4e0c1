package reports

import (
	"errors"
	"os"
	"path/filepath"
	"sync"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/files/textio"
)

// Log is a result file that is being written. Each record goes straight to the
// file, so that a killed run keeps its results. It is safe for concurrent use.
type Log struct {
	mutex   sync.Mutex
	file    *os.File
	records *encoder
}

// CreateLog starts a result file, and makes its folder if need be. The path "-"
// is standard output.
func CreateLog(path string, h Header) (*Log, error) {
	file, err := create(path)
	if err != nil {
		return nil, textio.Describe(path, err)
	}
	l := &Log{file: file, records: newEncoder(file)}
	if err := l.records.begin(h, nil); err != nil {
		return nil, errors.Join(err, l.release())
	}
	return l, nil
}

func create(path string) (*os.File, error) {
	if path == textio.Standard || path == "/dev/stdout" {
		return os.Stdout, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
}

// Add writes one result.
func (l *Log) Add(r satspec.Result) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.records.add(r)
}

// Close ends the file with a record that says whether the run was complete.
func (l *Log) Close(complete bool) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return errors.Join(l.records.end(complete, nil), l.release())
}

func (l *Log) release() error {
	if l.file == os.Stdout {
		return nil
	}
	return l.file.Close()
}
