package sbitest

import (
	"encoding/hex"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// Exchange is a recorded request and its response.
type Exchange struct {
	Recording string // the file's name
	Step      string
	FromPeer  bool // the core called the AMF
	Request   Request
	Response  Response
}

// Recordings returns the exchanges with real cores, in order, from the files
// whose names match a pattern such as "open5gs-*".
func Recordings(t testing.TB, pattern string) (exchanges []Exchange) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(testenv.Shared(t, "testdata/exchanges"), pattern+".jsonl"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no recording matches %q (%v)", pattern, err)
	}
	for _, name := range files {
		exchanges = append(exchanges, readRecording(t, name)...)
	}
	return exchanges
}

type recordedMessage struct {
	Method, URL   string
	Status        int
	Headers       http.Header
	Body, BodyHex string
}

func (m *recordedMessage) data(t testing.TB) []byte {
	data, err := hex.DecodeString(m.BodyHex)
	if err != nil {
		t.Fatal(err)
	}
	return append(data, m.Body...)
}

func readRecording(t testing.TB, name string) (exchanges []Exchange) {
	file, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for lines := json.NewDecoder(file); lines.More(); {
		var line struct {
			From, Step        string
			Request, Response *recordedMessage
		}
		if err := lines.Decode(&line); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if line.Request == nil || line.Response == nil {
			continue // a remark
		}
		exchanges = append(exchanges, Exchange{
			Recording: filepath.Base(name),
			Step:      line.Step,
			FromPeer:  line.From == "peer",
			Request:   Request{line.Request.Method, line.Request.URL, line.Request.Headers, line.Request.data(t)},
			Response:  Response{line.Response.Status, line.Response.Headers, line.Response.data(t)},
		})
	}
	return exchanges
}

// ServeHTTP answers any request with the response.
func (r Response) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	for name, values := range r.Header {
		w.Header()[name] = values
	}
	w.WriteHeader(r.Status)
	_, _ = w.Write(r.Body) // a client that has gone notices for itself
}
