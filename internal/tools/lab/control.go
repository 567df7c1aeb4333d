package lab

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Roster is the simulators that are running, and the router that they call.
type Roster struct {
	Router string       `json:"router"`
	NFs    []sim.Status `json:"nfs"`
}

// Roster lists the NFs.
func (c *Core) Roster(router string) Roster {
	roster := Roster{Router: router}
	for _, server := range c.All {
		roster.NFs = append(roster.NFs, server.Status())
	}
	return roster
}

// Block implements [report.Item].
func (r Roster) Block() report.Block {
	b := report.Block{Title: "Simulating", Subtitle: "the core of the router at " + r.Router, Style: report.Good}
	for _, c := range r.NFs {
		b.Add(c.ID, fmt.Sprintf("%-6s  %s", c.NF, c.URL))
	}
	return b
}

// SendOrder is [sim.SendOrder] for a simulator that is named by its URL, or by its ID in cfg.
func SendOrder(ctx context.Context, cfg *routerconfig.Config, name string, order *sim.Order) (sim.Status, error) {
	apiRoot, err := apiRootOf(cfg.NFs, name)
	if err != nil {
		return sim.Status{}, err
	}
	files, err := loadTLS(cfg)
	if err != nil {
		return sim.Status{}, err
	}
	// An order goes to that URL or nowhere: through no proxy, and after no redirect.
	return sim.SendOrder(ctx, &http.Client{
		Transport:     &http.Transport{TLSClientConfig: files.Client(), ForceAttemptHTTP2: true, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, apiRoot, order)
}

func apiRootOf(nfs nf.Static, name string) (string, error) {
	if strings.Contains(name, "://") {
		return name, nil
	}
	var ids, urls []string
	for _, t := range simulated {
		for _, instance := range nfs[t] {
			if ids = append(ids, instance.ID); instance.ID == name {
				urls = append(urls, instance.URL)
			}
		}
	}
	switch {
	case len(urls) == 1:
		return urls[0], nil
	case len(urls) > 1:
		return "", fmt.Errorf("several NFs have the id %q; give the URL of one: %s", name, strings.Join(urls, ", "))
	case len(ids) == 0:
		return "", fmt.Errorf("give the URL of %q, or with --config a file that lists it", name)
	}
	return "", fmt.Errorf("the configuration has no NF %q, only %s", name, strings.Join(ids, ", "))
}
