//go:build unix

package sbi

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// serverVariable makes the test binary the benchmark's server.
const serverVariable = "AMF_ROUTER_SBI_BENCH_SERVER"

func TestMain(m *testing.M) {
	if os.Getenv(serverVariable) == "" {
		os.Exit(m.Run())
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	fmt.Println(listener.Addr())
	server := NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		noContent(w, r)
	}), ServerOptions{})
	go func() { _ = server.Serve(listener) }()
	_, _ = io.Copy(io.Discard, os.Stdin) // until the benchmark ends, however it does
}

// startServer runs the server in another process, to keep its CPU out of ours.
func startServer(b *testing.B) (url string) {
	cmd := exec.CommandContext(b.Context(), os.Args[0])
	cmd.Env = append(os.Environ(), serverVariable+"=1")
	_, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil || inErr != nil || outErr != nil {
		b.Fatal(err, inErr, outErr)
	}
	b.Cleanup(func() { _ = cmd.Wait() })
	addr, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		b.Fatal(err)
	}
	return "http://" + strings.TrimSpace(addr)
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkPost reports the client's CPU for a multipart POST that is answered
// with 204: on both engines, and on a plain http.Client for comparison.
func BenchmarkPost(b *testing.B) {
	req := post(startServer(b) + "/nsmf-pdusession/v1/sm-contexts/12345/modify")
	req.ContentType, req.Body = sample.Encode()
	for _, inFlight := range []int{1, 16, 128} {
		for _, name := range []string{"framer", "nethttp"} {
			b.Run(fmt.Sprintf("inflight=%d/%s", inFlight, name), func(b *testing.B) {
				c, err := NewClient(Options{Engine: engines[name], Timeout: testTimeout})
				if err != nil {
					b.Fatal(err)
				}
				defer c.Close()
				ctx := b.Context()
				measure(b, inFlight, func() (int, error) {
					resp, err := c.Do(ctx, req)
					return resp.Status, err
				})
			})
		}
		b.Run(fmt.Sprintf("inflight=%d/plain", inFlight), func(b *testing.B) {
			c := standardClient(b, true)
			measure(b, inFlight, func() (int, error) {
				resp, err := c.Post(req.URL, req.ContentType, bytes.NewReader(req.Body))
				if err != nil {
					return 0, err
				}
				return resp.StatusCode, resp.Body.Close()
			})
		})
	}
}

func measure(b *testing.B, inFlight int, do func() (status int, err error)) {
	b.ReportAllocs()
	var started atomic.Int64
	var running sync.WaitGroup
	before := cpuTime(b)
	for range inFlight {
		running.Go(func() {
			for started.Add(1) <= int64(b.N) {
				if status, err := do(); status != http.StatusNoContent {
					b.Errorf("status %d, error %v", status, err)
					return
				}
			}
		})
	}
	running.Wait()
	b.ReportMetric(float64(cpuTime(b)-before)/float64(b.N), "cpu-ns/op")
}
