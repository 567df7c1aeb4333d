// Package sbitest checks SBI messages against 3GPP's OpenAPI files, and reads
// recordings of real cores. Neither may be redistributed, so a test that lacks
// them skips; see package testenv.
//
// The check is stricter than the files, which let a misspelt field through: it
// refuses unknown fields and query parameters, values that an open enumeration
// does not list, malformed UUIDs, and multipart bodies whose references and
// parts do not match.
package sbitest

import (
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
)

// Request is an HTTP request as it was on the wire.
type Request struct {
	Method string
	URL    string // absolute, or a path with its query
	Header http.Header
	Body   []byte
}

// Response is an HTTP response as it was on the wire.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// Validator knows the APIs of the AMF, SMF, SMSF, UDM, PCF, UAS-NF and NRF, and
// their callbacks. It is safe for concurrent use.
type Validator struct {
	mu  sync.Mutex
	lib *library
}

var validators sync.Map // by folder: parsing is slow, so tests share it

// Load returns the validator, or ends a test that lacks the OpenAPI files.
func Load(t testing.TB) *Validator {
	t.Helper()
	folder := testenv.Shared(t, "testdata/openapi")
	v, _ := validators.LoadOrStore(folder, &Validator{lib: newLibrary(folder)})
	return v.(*Validator)
}

// Request checks a request. Its operation is found by method and path, below
// any prefix; a callback, whose URI is free, by its JSON.
func (v *Validator) Request(r Request) error {
	return v.check(r, func(op operation, query url.Values) error {
		if err := op.checkQuery(query); err != nil {
			return err
		}
		requestBody := op.get("requestBody")
		if len(r.Body) == 0 && requestBody.get("required").value == true {
			return errors.New("a body is required")
		}
		return op.checkBody(requestBody.get("content"), r.Header, r.Body, asRequest)
	})
}

// Response checks the response to a request.
func (v *Validator) Response(to Request, r Response) error {
	return v.check(to, func(op operation, _ url.Values) error {
		if err := op.checkResponse(r); err != nil {
			return fmt.Errorf("answer %d: %w", r.Status, err)
		}
		return nil
	})
}

// Problem checks a ProblemDetails, as given to a request that is no operation.
func (v *Validator) Problem(r Response) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	op := operation{node: node{lib: v.lib}}
	if len(r.Body) == 0 {
		return errors.New("a ProblemDetails is required")
	}
	return op.checkBody(v.lib.problem().get("content"), r.Header, r.Body, asResponse)
}

func (v *Validator) check(r Request, check func(operation, url.Values) error) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	target, err := url.Parse(r.URL)
	if err != nil {
		return err
	}
	op, err := v.lib.operation(r, target.EscapedPath())
	if err == nil {
		err = check(op, target.Query())
	}
	if err != nil {
		return fmt.Errorf("%s %s: %w", r.Method, target.Path, err)
	}
	return nil
}

func (op operation) checkResponse(r Response) error {
	declared := op.get("responses", strconv.Itoa(r.Status))
	if declared.value == nil {
		if r.Status < http.StatusBadRequest {
			return errors.New("the operation has no such success")
		}
		declared = op.lib.problem() // TS 29.500 gives every operation the common errors
	}
	for name, header := range declared.get("headers").members() {
		if header.get("required").value == true && r.Header.Get(name) == "" {
			return fmt.Errorf("the header %s is required", name)
		}
	}
	content := declared.get("content")
	if len(r.Body) == 0 && content.value != nil && r.Status < http.StatusMultipleChoices {
		return errors.New("a body is required")
	}
	if content.value == nil && r.Status >= http.StatusBadRequest {
		content = op.lib.problem().get("content")
	}
	return op.checkBody(content, r.Header, r.Body, asResponse)
}

func (op operation) checkBody(content node, header http.Header, data []byte, as direction) error {
	if len(data) == 0 {
		return nil
	}
	contentType := header.Get("Content-Type")
	media, _, err := mime.ParseMediaType(contentType)
	if err != nil {
		return fmt.Errorf("Content-Type %q: %w", contentType, err)
	}
	var schema node
	for name, described := range content.members() {
		if strings.EqualFold(name, media) { // such as application/3gppHal+json
			schema = described.get("schema")
		}
	}
	if media == sbi.MediaMultipart {
		if schema = schema.get("properties", "jsonData"); op.undeclaredMultipart {
			schema = content.get(sbi.MediaJSON, "schema")
		}
	}
	if schema.value == nil {
		return fmt.Errorf("the body may not be %s", media)
	}
	if media == sbi.MediaForm {
		return checkForm(schema, data)
	}
	body := sbi.Body{JSON: data}
	if media == sbi.MediaMultipart {
		if body, err = sbi.ParseBody(contentType, data); err != nil {
			return err
		}
	}
	var value any
	if err := json.Unmarshal(body.JSON, &value); err != nil {
		return err
	}
	return errors.Join(schema.validate(value, as), checkParts(value, body.Parts))
}

// checkParts wants a part for each reference, and a reference for each part.
func checkParts(value any, parts []sbi.Part) error {
	wanted := map[string]bool{}
	collectContentIDs(value, wanted)
	for _, part := range parts {
		if !wanted[part.ID] {
			return fmt.Errorf("the JSON does not refer to the part %q", part.ID)
		}
		if part.ContentType != sbi.MediaNAS && part.ContentType != sbi.MediaNGAP && part.ContentType != sbi.MediaSMS {
			return fmt.Errorf("the part %q has the type %q", part.ID, part.ContentType)
		}
		delete(wanted, part.ID)
	}
	for id := range wanted {
		return fmt.Errorf("no part has the Content-Id %q", id)
	}
	return nil
}

func collectContentIDs(value any, ids map[string]bool) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			collectContentIDs(item, ids)
		}
	case map[string]any:
		if id, ok := value["contentId"].(string); ok {
			ids[id] = true
		}
		for _, member := range value {
			collectContentIDs(member, ids)
		}
	}
}
