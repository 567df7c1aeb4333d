package h2

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"net"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
)

var errWindowOverflow = errors.New("the peer overflowed a flow control window")

// receiver is the incoming side of a Conn.
type receiver struct {
	gotSettings bool // the peer's first SETTINGS have come
	consumed    uint32
	decoder     *hpack.Decoder
	header      headerBlock
}

func (c *Conn) readLoop(in *bufio.Reader) {
	frames := http2.NewFramer(nil, in)
	frames.SetMaxReadFrameSize(maxFrameSize)
	frames.SetReuseFrames()
	err := checkPreface(in)
	for err == nil {
		frame, fault := readFrame(frames)
		c.mu.Lock()
		c.heard = true
		if fault == nil {
			err = c.onFrame(frame)
		} else {
			err = c.onFault(fault)
		}
		if err == nil {
			err = c.checkBacklog()
		}
		c.mu.Unlock()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.close(err)
}

// readFrame returns an [http2.StreamError] only if the connection can go on.
func readFrame(frames *http2.Framer) (http2.Frame, error) {
	header, err := frames.ReadFrameHeader()
	if err != nil {
		return nil, err
	}
	frame, err := frames.ReadFrameForHeader(header)
	if err != nil && header.Type == http2.FrameHeaders {
		return nil, errors.New("HPACK has missed a header block: " + err.Error())
	}
	return frame, err
}

// onFault fails one request for a stream error (RFC 9113 5.4.2). Any other
// fault ends the connection.
func (c *Conn) onFault(fault error) error {
	ofStream, ok := errors.AsType[http2.StreamError](fault)
	if !ok {
		return fmt.Errorf("connection lost: %w", fault)
	}
	if s := c.streams[ofStream.StreamID]; s != nil {
		c.reset(s, ofStream.Code, fault)
	}
	return nil
}

// checkPreface makes sure that the peer begins with SETTINGS. One that says
// something else, or turns down our certificate, has acted on no request.
func checkPreface(in *bufio.Reader) error {
	const typeOffset = 3
	start, err := in.Peek(typeOffset + 1)
	if alert, ok := errors.AsType[*net.OpError](err); ok && alert.Op == "remote error" {
		return NotSent(err)
	}
	if err != nil {
		return fmt.Errorf("connection lost: %w", err)
	}
	if http2.FrameType(start[typeOffset]) != http2.FrameSettings {
		return NotSent(fmt.Errorf("the peer does not speak HTTP/2 here: it began with %q", start))
	}
	return nil
}

// onFrame returns an error that ends the connection, or nil. Frames of streams
// that are over, and of unknown types, are dropped.
func (c *Conn) onFrame(frame http2.Frame) error {
	switch f := frame.(type) {
	case *http2.HeadersFrame:
		c.header = headerBlock{stream: f.StreamID, last: f.StreamEnded(), length: -1, fields: c.header.fields[:0]}
		return c.onFragment(f.HeaderBlockFragment(), f.HeadersEnded())
	case *http2.ContinuationFrame: // the Framer has checked its place
		return c.onFragment(f.HeaderBlockFragment(), f.HeadersEnded())
	case *http2.DataFrame:
		c.onData(f)
	case *http2.RSTStreamFrame:
		c.onReset(f)
	case *http2.WindowUpdateFrame:
		return c.onWindowUpdate(f)
	case *http2.SettingsFrame:
		return c.onSettings(f)
	case *http2.PingFrame:
		if !f.IsAck() {
			_ = c.frames.WritePing(true, f.Data)
			c.flush()
		}
	case *http2.GoAwayFrame:
		c.drain()
		c.declineAbove(f.LastStreamID, fmt.Errorf("the peer sent GOAWAY (%v)", f.ErrCode))
	case *http2.PushPromiseFrame:
		return errors.New("the peer pushes, which we have disabled")
	}
	return nil
}

func (c *Conn) onReset(f *http2.RSTStreamFrame) {
	s := c.streams[f.StreamID]
	if s == nil {
		return
	}
	err := fmt.Errorf("the peer reset the stream (%v)", f.ErrCode)
	if f.ErrCode == http2.ErrCodeRefusedStream && s.resp.Status == 0 {
		err = Declined(err)
	}
	c.finish(s, err)
}

func (c *Conn) onWindowUpdate(f *http2.WindowUpdateFrame) error {
	if f.StreamID == 0 {
		if c.window += int64(f.Increment); c.window > maxWindow {
			return errWindowOverflow
		}
	} else if s := c.streams[f.StreamID]; s != nil {
		if s.window += int64(f.Increment); s.window > maxWindow {
			c.reset(s, http2.ErrCodeFlowControl, errWindowOverflow)
		}
	}
	c.unblock()
	return nil
}

func (c *Conn) onSettings(f *http2.SettingsFrame) error {
	if f.IsAck() {
		return nil
	}
	if !c.gotSettings {
		c.gotSettings, c.maxStreams = true, math.MaxUint32
	}
	if err := f.ForeachSetting(c.apply); err != nil {
		return fmt.Errorf("the peer's SETTINGS: %w", err)
	}
	_ = c.frames.WriteSettingsAck()
	c.unblock()
	// Without a request so far, the acknowledgement waits with the preface.
	if c.nextID > 1 {
		c.flush()
	}
	return nil
}

func (c *Conn) apply(setting http2.Setting) error {
	if err := setting.Valid(); err != nil {
		return err
	}
	switch setting.ID {
	case http2.SettingMaxConcurrentStreams:
		c.maxStreams = setting.Val
	case http2.SettingHeaderTableSize:
		c.encoder.SetMaxDynamicTableSize(setting.Val)
	case http2.SettingInitialWindowSize:
		for _, s := range c.streams {
			s.window += int64(setting.Val) - c.streamWindow
		}
		c.streamWindow = int64(setting.Val)
	}
	return nil
}
