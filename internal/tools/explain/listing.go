package explain

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Listing is a walk through a capture, and where its findings go.
type Listing struct {
	Walk Walk
	List *report.List
	// IfEmpty is the text of a list without items.
	IfEmpty string
	// Stderr gets the warnings, and on a terminal a progress bar.
	Stderr io.Writer
}

// Write walks through the capture in input, until that or ctx ends. Once it has
// begun the list it closes it, also after an error, so that JSON stays valid.
func (l Listing) Write(ctx context.Context, input io.Reader) error {
	source, progress, err := Open(ctx, input, l.Stderr)
	if err != nil {
		progress.Clear()
		return err
	}
	begun := false
	warnings, err := l.Walk(source, func(item report.Item) error {
		progress.Clear()
		begun = true
		return l.List.Add(item)
	})
	progress.Clear()
	if ctx.Err() != nil {
		warnings, err = nil, context.Cause(ctx) // the capture is not cut short, as it seemed
	}
	if begun || err == nil {
		err = cmp.Or(err, l.List.Close(l.IfEmpty))
	}
	report.NewPrinter(l.Stderr, false).Warnings(warnings)
	return err
}

// Open begins to read a capture until ctx ends, with a progress bar on stderr that the caller clears.
func Open(ctx context.Context, input io.Reader, stderr io.Writer) (*capture.Reader, *report.Progress, error) {
	progress := report.NewProgress(stderr, sizeOf(input))
	source, err := capture.NewReader(interruptible{ctx, io.TeeReader(input, progress)})
	return source, progress, err
}

// sizeOf returns the size of a file, or zero for anything else.
func sizeOf(input io.Reader) int64 {
	if file, isFile := input.(*os.File); isFile {
		if info, err := file.Stat(); err == nil {
			return info.Size()
		}
	}
	return 0
}

// interruptible is a reader that fails once its context has ended.
type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
