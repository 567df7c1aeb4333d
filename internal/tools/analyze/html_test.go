package analyze

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// user works the page from outside its frame, and writes down what it sees.
const user = `<pre id="seen"></pre><iframe src="/page" onload="
const page = this.contentDocument, note = (text) => document.getElementById('seen').append(text + '\n');
const listed = () => [...page.querySelectorAll('#subjects button:not([hidden])')].map((b) => b.firstChild.data).join();
note('listed ' + listed());
note('images ' + page.images.length + ', styled ' + (getComputedStyle(page.querySelector('main')).display));
const filter = page.getElementById('filter');
filter.value = 'IMS #27';
filter.dispatchEvent(new Event('input'));
note('filtered ' + listed() + '.');
[...page.querySelectorAll('.rung')].find((rung) => rung.textContent.includes('ESTABLISHMENT ACCEPT')).click();
note('fields ' + page.getElementById('fields').textContent);
"></iframe>`

func TestThePageInABrowser(t *testing.T) {
	chromium := testenv.Program(t, "chromium")
	s := sessions()
	s.setUp(1, "</script><img src=x>", plmn)
	var page bytes.Buffer
	testenv.Must(t, s.read(t, "").HTML(&page, "<img src=x>"))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		fmt.Fprint(w, map[string]string{"/": user, "/page": page.String()}[r.URL.Path])
	}))
	defer server.Close()

	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(), "--dump-dom"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	output, err := exec.CommandContext(t.Context(), chromium, append(args, server.URL)...).Output()
	testenv.Must(t, err)
	seen, _, _ := strings.Cut(string(output), "</pre>")
	for _, want := range []string{
		"(&lt;/script&gt;&lt;img src=x&gt;)", "imsi-001010000000002", "images 0, styled grid", "filtered imsi-001010000000001.", "fields Frame 6", "IPv410.45.0.2",
	} {
		if !strings.Contains(seen, want) {
			t.Errorf("%q is not in:\n%s", want, seen)
		}
	}
}
