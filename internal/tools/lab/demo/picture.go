package demo

import (
	"fmt"
	"html"
	"slices"
	"strings"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/routing"
)

// The picture's measures, in pixels. The UE is left of the router and all NFs
// are right of it, so that no arrow crosses a line.
const (
	width                  = 1040
	ueX, routerX, nfX      = 64, 520, 976
	margin, headHeight     = 16, 52
	rowHeight, lineHeight  = 25, 16
	characterWidth         = 7 // no common font is wider on average
	pillWidth, pillHeight  = 96, 20
	titleHeight, titleDrop = 26, 18
)

const style = `text{font:12.5px "DejaVu Sans",system-ui,sans-serif;fill:#1f2328;text-anchor:middle}` +
	`.title,.party{font-weight:bold}.title{text-anchor:start}.party{fill:#fff}` +
	`.life{stroke:#d0d7de}.arrow{stroke:#57606a;marker-end:url(#head)}.band{fill:#eef1f4}.pill{fill:#24435f}` +
	`.forwarded{fill:#e6f6ea;stroke:#2da44e}.refused{fill:#ffeeec;stroke:#cf222e}`

// Picture draws some of the scenes as a sequence diagram in SVG.
func Picture(scenes []Scene) string {
	c := canvas{y: headHeight}
	for _, scene := range scenes {
		if scene.pictured {
			c.scene(&scene)
		}
	}
	body, height := c.String(), c.y+margin
	c.Reset()
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" height="%[2]d" role="img">`, width, height)
	c.add(`<title>Call flows from amf-router demo</title><style>%s</style>`, style)
	c.add(`<marker id="head" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto"><path d="M0 0L8 4L0 8z" fill="#57606a"/></marker>`)
	c.add(`<rect width="%d" height="%d" rx="8" fill="#fff"/>`, width, height)
	for i, x := range []int{ueX, routerX, nfX} {
		c.add(`<line class="life" x1="%d" y1="%d" x2="%[1]d" y2="%[3]d"/>`, x, margin, height-margin)
		c.party(x, margin+pillHeight/2, []string{"UE + RAN", uectx.PartyRouter, "NF"}[i])
	}
	c.text("", (ueX+routerX)/2, margin+lineHeight, "N2, or gRPC from a node of your own")
	c.text("", (routerX+nfX)/2, margin+lineHeight, "SBI, HTTP/2")
	return c.String() + body + "</svg>\n"
}

// canvas is SVG elements, and how far down they reach.
type canvas struct {
	strings.Builder
	y int
}

func (c *canvas) add(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *canvas) text(class string, x, y int, text string) {
	c.add(`<text class="%s" x="%d" y="%d">%s</text>`, class, x, y, html.EscapeString(text))
}

func (c *canvas) party(x, y int, name string) {
	c.add(`<rect class="pill" x="%d" y="%d" width="%d" height="%d" rx="4"/>`, x-pillWidth/2, y-pillHeight/2, pillWidth, pillHeight)
	c.text("party", x, y+4, name)
}

func (c *canvas) scene(s *Scene) {
	c.add(`<rect class="band" x="%d" y="%d" width="%d" height="%d" rx="4"/>`, margin, c.y, width-2*margin, titleHeight)
	c.text("title", 2*margin, c.y+titleDrop, s.Title)
	var nfs []string
	for _, step := range s.Steps {
		if step.Target != "" && !slices.Contains(nfs, step.Target) {
			nfs = append(nfs, step.Target)
		}
	}
	for i, name := range nfs {
		c.party(nfX-(len(nfs)-1-i)*(pillWidth+margin/2), c.y+titleHeight/2, name)
	}
	c.y += titleHeight
	for i := range s.Steps {
		if step := &s.Steps[i]; step.From == step.To {
			c.decision(step)
		} else {
			c.arrow(step)
		}
	}
	c.y += margin
}

func (c *canvas) arrow(step *uectx.Step) {
	from, to := columnOf(step.From), columnOf(step.To)
	c.y += rowHeight
	c.add(`<line class="arrow" x1="%d" y1="%d" x2="%d" y2="%[2]d"/>`, from, c.y, to)
	c.text("", (from+to)/2, c.y-5, strings.TrimPrefix(step.Message, "N1N2MessageTransfer: "))
}

func columnOf(party string) int {
	switch party {
	case uectx.PartyUE, partyGNB:
		return ueX
	case uectx.PartyRouter:
		return routerX
	}
	return nfX
}

// decision draws the reason, and for a reject the hints, in a box on the router's line.
func (c *canvas) decision(step *uectx.Step) {
	lines, class := []string{fmt.Sprintf("%s (TS 24.501 %s)", step.Reason, step.Rule)}, "forwarded"
	if step.Outcome != string(routing.Forwarded) {
		lines, class = append(lines, step.Hints...), "refused"
	}
	boxWidth := characterWidth * len(slices.MaxFunc(lines, func(a, b string) int { return len(a) - len(b) }))
	c.y += lineHeight / 2
	c.add(`<rect class="%s" x="%d" y="%d" width="%d" height="%d" rx="4"/>`, class, routerX-boxWidth/2, c.y, boxWidth, len(lines)*lineHeight+lineHeight/2)
	for _, line := range lines {
		c.y += lineHeight
		c.text("", routerX, c.y, line)
	}
	c.y += lineHeight / 4
}
