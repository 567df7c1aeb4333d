package h2

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"golang.org/x/net/http/httpguts"
	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
)

// frameOverhead is charged for each frame of a header block, so that endless
// empty CONTINUATION frames meet the limit too.
const frameOverhead = 9

// headerSlack is how many times the limit a header block may be, and still
// fail its own request alone. Beyond that the connection ends.
const headerSlack = 16

// A headerBlock is the HEADERS and CONTINUATION frames being read. It is
// decoded even if its stream is over, to keep HPACK's table in step.
type headerBlock struct {
	stream  uint32
	last    bool // it ends the stream
	encoded int  // octets on the wire
	size    int  // as SETTINGS_MAX_HEADER_LIST_SIZE counts
	status  int
	length  int
	fields  []Field
	err     error // what is wrong with it
}

func (c *Conn) onFragment(fragment []byte, end bool) error {
	if c.header.encoded += frameOverhead + len(fragment); c.header.encoded > headerSlack*c.config.MaxHeaderSize {
		return c.headerTooLarge()
	}
	_, err := c.decoder.Write(fragment)
	if err == nil && end {
		err = c.decoder.Close()
	}
	if err != nil {
		return fmt.Errorf("the peer's headers: %w", err)
	}
	if s := c.streams[c.header.stream]; end && s != nil {
		c.onHeaderBlock(s, &c.header)
	}
	return nil
}

func (c *Conn) headerTooLarge() error {
	return fmt.Errorf("the answer's headers are above %d octets", c.config.MaxHeaderSize)
}

// onField is called by the decoder.
func (c *Conn) onField(f hpack.HeaderField) {
	h := &c.header
	if h.err != nil {
		return
	}
	h.size += int(f.Size())
	switch {
	case h.size > c.config.MaxHeaderSize:
		h.err = c.headerTooLarge()
	case f.Name == ":status":
		status, err := strconv.Atoi(f.Value)
		if h.status != 0 || err != nil || status < 100 || status > 999 {
			h.err = fmt.Errorf("the answer has the status %.16q", f.Value)
		}
		h.status = status
	case !httpguts.ValidHeaderFieldName(f.Name) || !httpguts.ValidHeaderFieldValue(f.Value):
		h.err = fmt.Errorf("the answer has the malformed header %.64q", f.Name)
	default:
		if f.Name == "content-length" {
			if n, err := strconv.Atoi(f.Value); err == nil && n >= 0 {
				h.length = n
			}
		}
		h.fields = append(h.fields, Field{f.Name, f.Value})
	}
}

func (c *Conn) onHeaderBlock(s *stream, h *headerBlock) {
	trailers := s.resp.Status != 0
	switch {
	case h.err != nil:
		c.reset(s, http2.ErrCodeProtocol, h.err)
	case trailers && h.last:
		c.complete(s)
	case trailers || h.status == 0 || h.status < http.StatusOK && h.last:
		c.reset(s, http2.ErrCodeProtocol, errors.New("the answer has headers out of place, or no status"))
	case h.status >= http.StatusOK:
		c.onFinalHeaders(s, h)
	}
}

func (c *Conn) onFinalHeaders(s *stream, h *headerBlock) {
	s.resp.Status, s.resp.Header = h.status, append(s.resp.Header, h.fields...)
	if !s.bodiless && h.status != http.StatusNoContent && h.status != http.StatusNotModified {
		s.length = h.length
	}
	switch {
	case s.length > c.config.MaxBodySize:
		c.reset(s, http2.ErrCodeCancel, ErrTooLarge)
	case h.last:
		c.complete(s)
	}
}

func (c *Conn) onData(f *http2.DataFrame) {
	if c.consumed += f.Length; c.consumed >= receiveWindow/2 {
		_ = c.frames.WriteWindowUpdate(0, c.consumed)
		c.consumed = 0
		c.flush()
	}
	switch s := c.streams[f.StreamID]; {
	case s == nil:
	case s.resp.Status == 0:
		c.reset(s, http2.ErrCodeProtocol, errors.New("the answer has data before its headers"))
	case len(s.resp.Body)+len(f.Data()) > c.config.MaxBodySize:
		c.reset(s, http2.ErrCodeCancel, ErrTooLarge)
	case !c.config.Unfinished.Grow(len(s.resp.Body), len(f.Data())):
		c.reset(s, http2.ErrCodeCancel, ErrOverBudget)
	default:
		s.resp.Body = append(s.resp.Body, f.Data()...)
		if f.StreamEnded() {
			c.complete(s)
		}
	}
}

// complete finishes a stream whose answer has ended.
func (c *Conn) complete(s *stream) {
	var err error
	if s.length >= 0 && s.length != len(s.resp.Body) {
		err = fmt.Errorf("the answer announced %d octets and has %d", s.length, len(s.resp.Body))
	}
	if len(s.unsent) > 0 { // the peer answered without waiting for the rest
		c.reset(s, http2.ErrCodeCancel, err)
		return
	}
	c.finish(s, err)
}
