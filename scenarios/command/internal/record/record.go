// Package record holds what traces and captures share: their files, and the order of what they observe.
package record

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/detnetsim/detnetsim/sim"
)

// Lag is how far back in time the engine can go from one observer's call to another's.
// Whatever is older than that is final, and can be written in order.
const Lag = sim.Millisecond

// File is a buffered new file. A failed write shows when it is closed.
type File struct {
	*bufio.Writer
	file *os.File
}

// Create makes a file and the folders above it. It fails if the file exists, as it does
// when two names differ only by case on a file system that ignores case.
func Create(path string) (*File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &File{bufio.NewWriterSize(file, 64<<10), file}, nil
}

// Row writes a line of CSV. A cell with a user's text must have been through table.Escape.
func (f *File) Row(cells ...string) {
	_, _ = f.WriteString(strings.Join(cells, ",") + "\n") // Close reports a failed write
}

// Close writes what is buffered and closes the file.
func (f *File) Close() error { return errors.Join(f.Flush(), f.file.Close()) }

// longestName is in bytes, and lets two fit in one file name.
const longestName = 100

// FileName turns a user's name into one element of a path that needs no quoting in a shell.
// If it has to change the name, it adds a checksum to keep different names apart.
func FileName(name string) string {
	var safe strings.Builder
	for i, r := range name {
		if i >= longestName {
			break
		}
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (i == 0 || r != '-' && r != '.') {
			r = '_'
		}
		safe.WriteRune(r)
	}
	if safe.String() == name && name != "" {
		return name
	}
	return fmt.Sprintf("%s-%08x", cmp.Or(safe.String(), "_"), crc32.ChecksumIEEE([]byte(name)))
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN_.-]+|^[.-]`)

// PlainName is FileName with no checksum, for a caller that keeps names apart by itself.
func PlainName(name string) string {
	safe := unsafeInName.ReplaceAllString(name, "_")
	return strings.ToValidUTF8(safe[:min(len(safe), longestName)], "")
}
