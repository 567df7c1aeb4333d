package analyze

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"

	"github.com/amf-router/amf-router/internal/tools/report"
)

// spoolMemory is how much a spool holds before it writes to its file.
const spoolMemory = 2 << 20

// spool keeps lines of JSON, in a temporary file once they are many. Its first error stays.
type spool struct {
	tail    bytes.Buffer
	file    *os.File
	written int64
	reader  *bufio.Reader
	err     error
}

func (s *spool) fail(err error) {
	if s.err == nil && err != nil {
		s.err = fmt.Errorf("keeping the results in a temporary file (TMPDIR says where): %w", err)
	}
}

func (s *spool) add(value any) (offset int64) {
	if s.tail.Len() >= spoolMemory {
		s.fail(s.flush())
	}
	offset = s.written + int64(s.tail.Len())
	s.fail(report.NewPrinter(&s.tail, true).JSON(value))
	return offset
}

func (s *spool) flush() (err error) {
	defer s.tail.Reset()
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "amf-router-analyze-"); err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // where an open file can be removed, not even a kill leaves it behind
	}
	n, err := s.file.Write(s.tail.Bytes())
	s.written += int64(n)
	return err
}

// line returns the value at an offset.
func (s *spool) line(offset int64) []byte {
	if offset >= s.written {
		line, _, _ := bytes.Cut(s.tail.Bytes()[offset-s.written:], []byte("\n"))
		return line
	}
	const usualLength = 1024
	if s.reader == nil {
		s.reader = bufio.NewReaderSize(nil, usualLength)
	}
	s.reader.Reset(io.NewSectionReader(s.file, offset, s.written-offset))
	line, err := s.reader.ReadBytes('\n')
	s.fail(err)
	return bytes.TrimSuffix(line, []byte("\n"))
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}

// number stands for a UE or a RAN node, from 1.
type number uint32

// index finds the values of one type in a spool by their subject. Its entries
// are all the memory that grows with a capture.
type index[T any] struct {
	spool   *spool
	entries []entry
}

type entry struct {
	subject number
	frame   uint32
	offset  int64
}

func (x *index[T]) add(subject number, frame int, value *T) {
	x.entries = append(x.entries, entry{subject, uint32(frame), x.spool.add(value)})
}

// sort ends the adding. Each value moves to the subject that its own has turned out to be.
func (x *index[T]) sort(resolve func(number) number) {
	for i := range x.entries {
		x.entries[i].subject = resolve(x.entries[i].subject)
	}
	slices.SortFunc(x.entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.subject, b.subject), cmp.Compare(a.frame, b.frame), cmp.Compare(a.offset, b.offset))
	})
}

func (x *index[T]) entriesOf(subject number) []entry {
	first := func(n number) int {
		i, _ := slices.BinarySearchFunc(x.entries, n, func(e entry, n number) int { return cmp.Compare(e.subject, n) })
		return i
	}
	return x.entries[first(subject):first(subject+1)]
}

// of yields a subject's values in the order of their frames.
func (x *index[T]) of(subject number) iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for _, e := range x.entriesOf(subject) {
			value := new(T)
			if x.spool.fail(json.Unmarshal(x.spool.line(e.offset), value)); x.spool.err != nil || !yield(value) {
				return
			}
		}
	}
}
