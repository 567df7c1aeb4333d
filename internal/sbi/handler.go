package sbi

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
)

// MaxRequestSize bounds the body of a request that [ReadBody] reads, in octets.
// The largest NAS payload has 65,535.
const MaxRequestSize = 256 << 10

// ReadBody reads and parses a request's body, or returns the problem to answer
// with: 413 as soon as the body is known to exceed [MaxRequestSize], 415, 408
// or 400.
func ReadBody(r *http.Request) (Body, *ProblemDetails) {
	data, problem := ReadAll(r, MaxRequestSize)
	if problem != nil {
		return Body{}, problem
	}
	body, err := ParseBody(r.Header.Get("Content-Type"), data)
	if err != nil {
		return Body{}, bodyProblem(err)
	}
	return body, nil
}

// ReadAll reads a request's body of at most limit octets, without parsing it.
func ReadAll(r *http.Request, limit int) ([]byte, *ProblemDetails) {
	data, err := readLimited(r.Body, r.ContentLength, limit)
	if err != nil {
		return nil, bodyProblem(err)
	}
	return data, nil
}

// readLimited reads r to its end. length is what the sender announced, or -1.
func readLimited(r io.Reader, length int64, limit int) (data []byte, err error) {
	// Memory is set aside on the sender's word only up to this size.
	const trusted = 16 << 10
	switch {
	case length > int64(limit):
	case length > 0 && length <= trusted:
		data = make([]byte, length)
		_, err = io.ReadFull(r, data)
		return data, err
	default:
		if data, err = io.ReadAll(io.LimitReader(r, int64(limit)+1)); len(data) <= limit {
			return data, err
		}
	}
	return nil, fmt.Errorf("%w: above %d octets", ErrTooLarge, limit)
}

func bodyProblem(err error) *ProblemDetails {
	switch {
	case errors.Is(err, ErrTooLarge):
		return NewProblem(http.StatusRequestEntityTooLarge, "", err.Error())
	case errors.Is(err, ErrMediaType):
		return NewProblem(http.StatusUnsupportedMediaType, "", err.Error())
	case errors.Is(err, os.ErrDeadlineExceeded):
		return NewProblem(http.StatusRequestTimeout, "", "the body did not arrive in time")
	}
	return NewProblem(http.StatusBadRequest, CauseInvalidMsgFormat, err.Error())
}

// Write answers with data as it is. A peer that has gone is not an error: there
// is nobody left to tell.
func Write(w http.ResponseWriter, status int, contentType string, data []byte) {
	if contentType != "" {
		w.Header()["Content-Type"] = []string{contentType}
	}
	w.WriteHeader(status)
	if len(data) > 0 {
		_, _ = w.Write(data)
	}
}

// WriteBody answers with body, in the form that [Body.Append] chooses.
func WriteBody(w http.ResponseWriter, status int, body Body) {
	contentType, data := body.Encode()
	Write(w, status, contentType, data)
}

// WriteJSON answers with value as JSON, or with 500 if it has no JSON form.
func WriteJSON(w http.ResponseWriter, status int, value any) {
	text, err := json.Marshal(value)
	if err != nil {
		WriteProblem(w, NewProblem(http.StatusInternalServerError, CauseSystemFailure, "encoding the answer: "+err.Error()))
		return
	}
	Write(w, status, MediaJSON, text)
}

// WriteProblem answers with p under its Status, or under 500 if that is not the
// status of a failure.
func WriteProblem(w http.ResponseWriter, p *ProblemDetails) {
	problem := *p
	if problem.Status < http.StatusBadRequest || problem.Status > 599 {
		problem.Status = http.StatusInternalServerError
	}
	text, _ := json.Marshal(problem) // strings and a number cannot fail
	Write(w, problem.Status, MediaProblem, text)
}
