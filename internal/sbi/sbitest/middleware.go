package sbitest

import (
	"bytes"
	"io"
	"net/http"
	"testing"
)

// Requests fails t for each invalid request, and passes every one on. Put it
// round a mock, to check what the router sends.
func (v *Validator) Requests(t testing.TB, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if request, ok := capture(r); ok {
			if err := v.Request(request); err != nil {
				t.Errorf("invalid request: %v", err)
			}
		}
		next.ServeHTTP(w, r)
	})
}

// Responses fails t for each invalid response of next. The refusal of a request
// that is no operation must be a ProblemDetails.
func (v *Validator) Responses(t testing.TB, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		request, ok := capture(r)
		copied := &copyingWriter{ResponseWriter: w, response: Response{Status: http.StatusOK, Header: w.Header()}}
		next.ServeHTTP(copied, r)
		if !ok || r.Context().Err() != nil {
			return
		}
		err := v.Response(request, copied.response)
		if err != nil && copied.response.Status >= http.StatusBadRequest && v.Request(request) != nil {
			err = v.Problem(copied.response)
		}
		if err != nil {
			t.Errorf("invalid response: %v", err)
		}
	})
}

// capture reads a request and leaves it readable. It is not ok if the body broke off.
func capture(r *http.Request) (request Request, ok bool) {
	data, err := io.ReadAll(r.Body)
	r.Body = io.NopCloser(io.MultiReader(bytes.NewReader(data), r.Body))
	return Request{Method: r.Method, URL: r.URL.RequestURI(), Header: r.Header, Body: data}, err == nil
}

type copyingWriter struct {
	http.ResponseWriter
	response Response
}

func (w *copyingWriter) WriteHeader(status int) {
	w.response.Status = status
	w.ResponseWriter.WriteHeader(status)
}

func (w *copyingWriter) Write(data []byte) (int, error) {
	w.response.Body = append(w.response.Body, data...)
	return w.ResponseWriter.Write(data)
}

// Unwrap serves [http.ResponseController].
func (w *copyingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
