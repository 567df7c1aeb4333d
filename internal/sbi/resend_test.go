package sbi

import (
	"net/http"
	"sync/atomic"
	"testing"

	"golang.org/x/net/http2"

	"github.com/amf-router/amf-router/internal/sbi/h2/h2test"
)

// scripted serves the first n requests with first, and the others with 204.
func scripted(t rig, n int32, first func(p *h2test.Peer, stream uint32)) (url string, requests *atomic.Int32) {
	requests = new(atomic.Int32)
	return "http://" + h2test.Listen(t, func(p *h2test.Peer) {
		for stream := p.Request(); stream != 0; stream = p.Request() {
			if requests.Add(1) <= n {
				first(p, stream)
			} else {
				p.Headers(stream, true, ":status", "204")
			}
		}
	}), requests
}

// withAndWithoutBody exists because HTTP clients are freer in repeating a GET.
func withAndWithoutBody(t rig, name string, test func(t rig, request func(url string) *Request)) {
	t.Run(name+"/POST", func(sub *testing.T) { test(rig{sub, t.engine}, post) })
	t.Run(name+"/GET", func(sub *testing.T) {
		test(rig{sub, t.engine}, func(url string) *Request { return &Request{Method: http.MethodGet, URL: url} })
	})
}

func TestDeclinedRequestsAreResent(t *testing.T) {
	onBothEngines(t, func(t rig) {
		for name, decline := range map[string]func(*h2test.Peer, uint32){
			"REFUSED_STREAM": func(p *h2test.Peer, id uint32) { _ = p.WriteRSTStream(id, http2.ErrCodeRefusedStream) },
			"GOAWAY":         func(p *h2test.Peer, _ uint32) { _ = p.WriteGoAway(0, http2.ErrCodeNo, nil) },
		} {
			withAndWithoutBody(t, name, func(t rig, request func(string) *Request) {
				url, _ := scripted(t, 5, decline)
				t.wantStatus(t.client(Options{}), request(url), http.StatusNoContent)

				url, requests := scripted(t, 1000, decline)
				t.wantNotSent(t.client(Options{}), request(url), nil)
				if n := requests.Load(); n != 1+maxResends {
					t.Errorf("sent %d times, want %d", n, 1+maxResends)
				}
			})
		}
	})
}

func TestWhatMayHaveBeenProcessedIsNeverResent(t *testing.T) {
	onBothEngines(t, func(t rig) {
		for name, fail := range map[string]func(*h2test.Peer, uint32){
			"PROTOCOL_ERROR": func(p *h2test.Peer, id uint32) { _ = p.WriteRSTStream(id, http2.ErrCodeProtocol) },
			"INTERNAL_ERROR": func(p *h2test.Peer, id uint32) { _ = p.WriteRSTStream(id, http2.ErrCodeInternal) },
			"closed":         func(p *h2test.Peer, _ uint32) { _ = p.Socket.Close() },
			"closed after a GOAWAY that covers it": func(p *h2test.Peer, id uint32) {
				_ = p.WriteGoAway(id, http2.ErrCodeNo, nil)
				_ = p.Socket.Close()
			},
			"refused after the status": func(p *h2test.Peer, id uint32) {
				p.Headers(id, false, ":status", "200")
				_ = p.WriteRSTStream(id, http2.ErrCodeRefusedStream)
			},
			"body cut short": func(p *h2test.Peer, id uint32) {
				p.Headers(id, false, ":status", "200", "content-length", "10")
				_ = p.WriteData(id, true, []byte("short"))
			},
			"no status":           func(p *h2test.Peer, id uint32) { p.Headers(id, true, "location", "/") },
			"data before headers": func(p *h2test.Peer, id uint32) { _ = p.WriteData(id, true, []byte("{}")) },
			"line break in a header": func(p *h2test.Peer, id uint32) {
				p.Headers(id, true, ":status", "201", "location", "/a\r\nb")
			},
			"endless headers": func(p *h2test.Peer, id uint32) {
				block := func() []byte { return p.Block("x-filler", "0123456789012345678901234567890123456789") }
				_ = p.WriteHeaders(http2.HeadersFrameParam{StreamID: id, BlockFragment: p.Block(":status", "200")})
				for range 1 << 16 {
					if p.WriteContinuation(id, false, block()) != nil {
						return
					}
				}
			},
		} {
			withAndWithoutBody(t, name, func(t rig, request func(string) *Request) {
				url, requests := scripted(t, 1, fail)
				c := t.client(Options{})
				t.wantUncertain(c, request(url), nil)
				if n := requests.Load(); n != 1 {
					t.Errorf("sent %d times", n)
				}
				t.wantStatus(c, request(url), http.StatusNoContent)
			})
		}
	})
}

func TestUnusualButLegalAnswer(t *testing.T) {
	onBothEngines(t, func(t rig) {
		url, _ := scripted(t, 1, func(p *h2test.Peer, id uint32) {
			_ = p.WriteGoAway(id, http2.ErrCodeNo, nil)
			_ = p.WriteRawFrame(0xee, 0, 0, []byte("an unknown frame"))
			_ = p.WritePing(false, [8]byte{1})
			if ping, ok := h2test.Await[*http2.PingFrame](p); !ok || !ping.IsAck() || ping.Data != [8]byte{1} {
				t.Errorf("the PING was answered with %v", ping)
			}
			p.Headers(id, false, ":status", "103", "location", "/interim")
			block := p.Block(":status", "200", "content-type", MediaJSON)
			_ = p.WriteHeaders(http2.HeadersFrameParam{StreamID: id, BlockFragment: block[:4], PadLength: 3})
			_ = p.WriteContinuation(id, true, block[4:])
			_ = p.WriteDataPadded(id, false, []byte("{"), make([]byte, 9))
			_ = p.WriteData(id, false, []byte("}"))
			p.Headers(id, true, "content-type", "trailer")
		})
		resp := t.wantStatus(t.client(Options{}), post(url), http.StatusOK)
		if string(resp.Body) != "{}" || resp.ContentType != MediaJSON || resp.Location != "" {
			t.Errorf("got %+v", resp)
		}
	})
}

func TestSettingsChangeTheWindowOfAnOpenStream(t *testing.T) {
	onBothEngines(t, func(t rig) {
		url := "http://" + h2test.Listen(t, func(p *h2test.Peer) {
			p.Headers(p.Request(), true, ":status", "204") // by now the client has the settings
			h2test.Await[*http2.MetaHeadersFrame](p)
			_ = p.WriteSettings(http2.Setting{ID: http2.SettingInitialWindowSize, Val: 1})
			if data, ok := h2test.Await[*http2.DataFrame](p); !ok || string(data.Data()) != "{" {
				t.Errorf("a window of one octet brought %v", data)
			}
			_ = p.WriteWindowUpdate(3, 1)
			p.Serve()
		}, http2.Setting{ID: http2.SettingInitialWindowSize, Val: 0})
		c := t.client(Options{})
		t.wantStatus(c, &Request{Method: http.MethodGet, URL: url}, http.StatusNoContent)
		t.wantStatus(c, post(url), http.StatusNoContent)
	})
}
