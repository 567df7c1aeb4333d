package sbi

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var sample = Body{JSON: []byte(`{"n1SmMsg":{"contentId":"n1"}}`), Parts: []Part{{"n1", MediaNAS, []byte("\x2e\x05\r\n")}}}

func TestEncodeWritesWhatBothCoresRead(t *testing.T) {
	contentType, data := sample.Encode()
	want := "--B\r\nContent-Type: application/json\r\n\r\n" + string(sample.JSON) +
		"\r\n--B\r\nContent-Id: n1\r\nContent-Type: application/vnd.3gpp.5gnas\r\n\r\n\x2e\x05\r\n\r\n--B--\r\n"
	if contentType != "multipart/related; boundary="+usualBoundary || string(data) != strings.ReplaceAll(want, "--B", "--"+usualBoundary) {
		t.Errorf("got %s %q", contentType, data)
	}
	if contentType, data := (Body{JSON: []byte("{}")}).Encode(); contentType != MediaJSON || string(data) != "{}" {
		t.Errorf("JSON alone: %s %q", contentType, data)
	}
	if contentType, data := (Body{}).Encode(); contentType != "" || data != nil {
		t.Errorf("nothing: %s %q", contentType, data)
	}
	if n := testing.AllocsPerRun(10, func() { sample.Append(data[:0]) }); n != 0 {
		t.Errorf("Append into a buffer allocates %v times", n)
	}
}

func TestContentCannotForgeAPart(t *testing.T) {
	forged := []byte("\r\n--" + usualBoundary + "\r\nContent-Id: n2\r\n\r\nforged")
	got, err := ParseBody(Body{JSON: []byte("{}"), Parts: []Part{{"n1\r\n\r\nx", MediaNAS, forged}}}.Encode())
	if want := []Part{{"n1x", MediaNAS, forged}}; err != nil || !reflect.DeepEqual(got.Parts, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

const (
	related  = "multipart/related; boundary=b"
	jsonPart = "--b\r\nContent-Type: application/json\r\n\r\n{}\r\n"
	nasPart  = "--b\r\nContent-Id: n1\r\nContent-Type: application/vnd.3gpp.5gnas\r\n\r\nNAS\r\n"
	closing  = "--b--\r\n"
	plain    = jsonPart + nasPart + closing
)

var tolerated = map[string][2]string{
	"plain":           {related, plain},
	"type parameter":  {`Multipart/Related;type="application/json;boundary=x"; BOUNDARY = "b"`, plain},
	"odd boundary":    {"multipart/related; boundary==-k/+==", strings.ReplaceAll(plain, "--b", "--=-k/+==")},
	"preamble":        {related, "--bb\r\ntext\r\n" + plain + "epilogue"},
	"no final CRLF":   {related, "\r\n" + strings.TrimSpace(plain)},
	"bare LF":         {related, strings.ReplaceAll(plain, "\r\n", "\n")},
	"padding":         {related, strings.ReplaceAll(plain, "--b\r", "--b \t\r")},
	"JSON last":       {related, nasPart + jsonPart + closing},
	"untyped JSON":    {related, "--b\r\n\r\n{}\r\n" + nasPart + closing},
	"wrapped JSON":    {related, strings.Replace(plain, "{}", `{ "jsonData": {} }`, 1)},
	"charset":         {related, strings.Replace(plain, "/json", "/json; charset=utf-8", 1)},
	"brackets, case":  {related, strings.Replace(plain, "Content-Id: n1", "X: y\r\nCONTENT-ID:<n1>", 1)},
	"a folded header": {related, strings.Replace(plain, "Content-Id: n1", "Content-Id:\r\n n1", 1)},
}

func TestParseBodyIsTolerant(t *testing.T) {
	for name, in := range tolerated {
		body, err := ParseBody(in[0], []byte(in[1]))
		part, _ := body.Part("n1")
		_, bracketed := body.Part("<n1>")
		if err != nil || string(body.JSON) != "{}" || len(body.Parts) != 1 || string(part.Data) != "NAS" || part.ContentType != MediaNAS || !bracketed {
			t.Errorf("%s: got %q, %v", name, body, err)
		}
	}
	for in, want := range map[string]string{
		`{"jsonData":{"a":1}}`: `{"a":1}`, `{"a":"jsonData"}`: "", `{"a":{"jsonData":1}}`: "",
		`"\"` + strings.Repeat("[", 99) + `"`: "", strings.Repeat("[", MaxJSONDepth): "",
	} {
		if want == "" {
			want = in
		}
		if body, err := ParseBody(MediaProblem, []byte(in)); err != nil || string(body.JSON) != want {
			t.Errorf("%s: got %s, %v", in, body.JSON, err)
		}
	}
}

func TestParseBodyRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		contentType, data string
		want              error
	}{
		"size":             {MediaJSON, strings.Repeat(" ", MaxBodySize+1), ErrTooLarge},
		"parts":            {related, strings.Repeat(nasPart, MaxParts+1) + closing, ErrTooLarge},
		"part headers":     {related, "--b\r\n" + strings.Repeat("a: b\r\n", 1000) + "\r\n\r\n" + closing, ErrTooLarge},
		"depth":            {MediaJSON, strings.Repeat("[", MaxJSONDepth+1), ErrMalformed},
		"depth in a part":  {related, strings.Replace(plain, "{}", strings.Repeat("[", MaxJSONDepth+1), 1), ErrMalformed},
		"no boundary":      {MediaMultipart, plain, ErrMalformed},
		"another boundary": {related + "x", plain, ErrMalformed},
		"cut short":        {related, jsonPart + nasPart, ErrMalformed},
		"no colon":         {related, "--b\r\n{}\r\n" + closing, ErrMalformed},
		"text":             {"text/plain", "404 page not found", ErrMediaType},
	} {
		if _, err := ParseBody(c.contentType, []byte(c.data)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestParseProblem(t *testing.T) {
	for text, want := range map[string]string{
		`{"status":1,"cause":"X","detail":"a\nb"}`:                  `status 400, cause "X": "a\nb"`,
		`{"error":{"cause":"X","title":"t"},"n1SmMsg":{}}`:          `status 400, cause "X": "t"`,
		`{"jsonData":{"error":{"cause":"X"}}}`:                      `status 400, cause "X"`,
		`{"error":"bad token"}`:                                     `status 400: "bad token"`,
		`{"status":"400","invalidParams":[{"param":"/dnn"}],"x":1}`: `status 400 ("/dnn": "")`,
		``: `status 400`, `<html>`: `status 400`,
	} {
		resp := Response{Status: 400, ContentType: MediaJSON, Body: []byte(text)}
		if got := resp.Problem().Error(); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

// standardParts reads a body with mime/multipart.
func standardParts(boundary string, data []byte) (parts []Part, err error) {
	reader := multipart.NewReader(bytes.NewReader(data), boundary)
	for {
		p, err := reader.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body that was cut short
			return parts, nil
		}
		if err != nil {
			return nil, err
		}
		content, err := io.ReadAll(p)
		if err != nil {
			return nil, err
		}
		parts = append(parts, Part{p.Header.Get("Content-Id"), p.Header.Get("Content-Type"), content})
	}
}

func sameParts(a, b []Part) bool {
	return slices.EqualFunc(a, b, func(x, y Part) bool {
		return slices.Equal(strings.Fields(x.ID), strings.Fields(y.ID)) && bytes.Equal(x.Data, y.Data)
	})
}

// FuzzParseBody holds that nothing crashes the parser, and that where both it
// and mime/multipart accept a body with CRLF line ends, they find the same parts.
func FuzzParseBody(f *testing.F) {
	for _, in := range tolerated {
		f.Add(in[0], []byte(in[1]))
	}
	f.Add(MediaJSON, []byte(`{"jsonData":{"error":{"cause":"X"}}}`))
	f.Fuzz(func(t *testing.T, contentType string, data []byte) {
		resp := Response{ContentType: contentType, Body: data}
		if text := resp.Problem().Error(); strings.ContainsAny(text, "\r\n\x1b") {
			t.Fatalf("the problem's text has control characters: %q", text)
		}
		if bytes.Count(data, []byte("\n")) != bytes.Count(data, []byte("\r\n")) {
			return
		}
		got, err := parseMultipart("b", data)
		parts, standardErr := standardParts("b", data)
		if err != nil || standardErr != nil {
			return
		}
		var want Body
		for i, p := range parts {
			want.add(p, i == 0)
		}
		if !bytes.Equal(got.JSON, want.JSON) || !sameParts(got.Parts, want.Parts) {
			t.Fatalf("got %q, mime/multipart %q", got, want)
		}
	})
}

// FuzzEncode holds that any content survives, for both parsers.
func FuzzEncode(f *testing.F) {
	f.Add([]byte("{}"), []byte("\r\n--"+usualBoundary+"--\r\n"), []byte{})
	f.Add([]byte("\r"), []byte("\n--"+usualBoundary[:5]), []byte("\r\n"))
	f.Fuzz(func(t *testing.T, text, n1, n2 []byte) {
		want := Body{JSON: text, Parts: []Part{{"n1", MediaNAS, n1}, {"n2", MediaNGAP, n2}}}
		contentType, data := want.Encode()
		got, err := parseMultipart(boundaryOf(contentType), data)
		if err != nil || !bytes.Equal(got.JSON, text) || !sameParts(got.Parts, want.Parts) {
			t.Fatalf("got %q, %v", got, err)
		}
		_, params, _ := mime.ParseMediaType(contentType)
		if parts, err := standardParts(params["boundary"], data); err != nil || !sameParts(parts, append([]Part{{Data: text}}, want.Parts...)) {
			t.Fatalf("mime/multipart got %q, %v", parts, err)
		}
	})
}

func BenchmarkBody(b *testing.B) {
	contentType, data := sample.Encode()
	b.Run("append", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			sample.Append(data[:0])
		}
	})
	b.Run("parse", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := ParseBody(contentType, data); err != nil {
				b.Fatal(err)
			}
		}
	})
}
