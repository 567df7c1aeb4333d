package report

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Progress is a bar that shows only on a terminal, and only for work that takes
// a while.
type Progress struct {
	bar    *progressbar.ProgressBar // nil: nothing shows
	screen screen
}

// screen notes that the bar has been drawn.
type screen struct {
	w     io.Writer
	drawn bool
}

func (s *screen) Write(text []byte) (int, error) {
	s.drawn = true
	return s.w.Write(text)
}

// leastForProgress is the size below which a file is read before a bar could be seen.
const leastForProgress = 8 << 20

// NewProgress returns a bar on w for reading so many octets.
func NewProgress(w io.Writer, total int64) *Progress {
	if !IsTerminal(w) || total < leastForProgress {
		return &Progress{}
	}
	return newBar(w, total)
}

func newBar(w io.Writer, total int64) *Progress {
	p := &Progress{screen: screen{w: w}}
	p.bar = progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(&p.screen),
		progressbar.OptionShowBytes(true),
		progressbar.OptionShowCount(),
		progressbar.OptionSetWidth(25),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish(),
	)
	return p
}

// taskSteps is the resolution of a task's bar.
const taskSteps = 1000

// NewTaskProgress returns a bar on w that moves with [Progress.Show].
func NewTaskProgress(w io.Writer) *Progress {
	if !IsTerminal(w) {
		return &Progress{}
	}
	p := &Progress{screen: screen{w: w}}
	p.bar = progressbar.NewOptions(taskSteps, progressbar.OptionSetWriter(&p.screen), progressbar.OptionSetWidth(15), progressbar.OptionSetPredictTime(false))
	return p
}

// Show moves a task's bar to a fraction of its length, and puts text beside it.
func (p *Progress) Show(fraction float64, text string) {
	if p.bar != nil {
		p.bar.Describe(text)
		_ = p.bar.Set(min(int(fraction*taskSteps), taskSteps-1)) // a full bar could not be cleared
	}
}

// Write counts the octets. It never fails: the work matters more than its bar.
func (p *Progress) Write(octets []byte) (int, error) {
	if p.bar != nil {
		_ = p.bar.Add(len(octets))
	}
	return len(octets), nil
}

// Clear takes the bar off the screen until it next moves, to make room for output.
func (p *Progress) Clear() {
	if p.screen.drawn {
		_ = p.bar.Clear()
		p.screen.drawn = false
	}
}
