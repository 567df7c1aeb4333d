package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"net/url"
	"strings"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/routing"
)

// A dialect is what differs between the cores.
type dialect struct {
	sampleSlice  string // of the subscribers in its sample network
	modification func(qfi byte) []byte
	modifiedFlow byte // relative to the default one
}

var dialects = map[string]dialect{"free5gc": {"1-010203", addFlow, 1}, "open5gs": {"1", changeFlow, 0}}

type settings struct {
	dialect
	config *routerconfig.Config
	supi   string
	snssai nas.SNSSAI
	dnn    nas.DNN
	tac    uint

	verbose bool
}

func (s *settings) String() string {
	route := "direct"
	if scp := s.config.SBI.SCP; scp.DelegatedDiscovery {
		route = "delegated discovery at " + scp.URL
	} else if scp.URL != "" {
		route = "through " + scp.URL
	}
	return fmt.Sprintf("NRF %s, %s, engine %s; %s, slice %s, DNN %s", cmp.Or(s.config.NRF.URL, "behind the SCP"), route, s.config.SBI.Engine, s.supi, s.snssai, s.dnn)
}

// parseSettings reads the flags. An empty one has its default, so that make can pass them all.
func parseSettings(args []string) (s *settings, err error) {
	flags := flag.NewFlagSet("interop", flag.ContinueOnError)
	var (
		nrf       = flags.String("nrf", "", "the NRF's `URL` (required without an SCP)")
		scp       = flags.String("scp", "", "the SCP's `URL` (default: direct calls)")
		delegated = flags.Bool("delegated", false, "let the SCP choose the NFs")
		core      = flags.String("core", "", "free5gc or open5gs (default: open5gs if the NRF's port is 7777)")
		file      = flags.String("config", "", "the router's configuration, for its plmn and sbi (default: examples/CORE.yaml)")
		engine    = flags.String("engine", "", "framer or net/http (default: as configured)")
		supi      = flags.String("supi", "", "the subscriber (default: number 1 of the PLMN)")
		snssai    = flags.String("snssai", "", "a subscribed slice (default: that of the core's samples)")
		dnn       = flags.String("dnn", "", "a subscribed DNN (default: internet)")
		tac       = flags.Uint("tac", 1, "the UE's tracking area")
		verbose   = flags.Bool("v", false, "print the router's log even if all steps pass")
	)
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	at, err := url.Parse(*nrf)
	switch {
	case err != nil || at.Host == "" && *scp == "":
		return nil, errors.New("name the NRF of a running core, as in: make interop NRF=http://127.0.0.10:8000")
	case *delegated && *scp == "":
		return nil, errors.New("delegated discovery needs an SCP")
	case *core == "" && (at.Port() == "7777" || *nrf == ""):
		*core = "open5gs"
	case *core == "":
		*core = "free5gc"
	case dialects[*core].modification == nil:
		return nil, fmt.Errorf("unknown core %q: use free5gc or open5gs", *core)
	}

	s = &settings{dialect: dialects[*core], tac: *tac, verbose: *verbose}
	if s.config, err = routerconfig.Load(cmp.Or(*file, "examples/"+*core+".yaml")); err != nil {
		return nil, err
	}
	c := s.config
	c.NRF.URL, c.SBI.SCP = *nrf, config.SCP{URL: *scp, DelegatedDiscovery: *delegated}
	c.SBI.Engine = cmp.Or(config.Engine(*engine), c.SBI.Engine)
	c.GRPC, c.Metrics.Listen, c.Log.Level = routerconfig.Default(c.AMF.PLMN).GRPC, anyPort, "debug"
	c.GRPC.Listen = anyPort

	s.supi = cmp.Or(*supi, firstSUPI(c.AMF.PLMN))
	if s.snssai, err = nas.ParseSNSSAI(cmp.Or(*snssai, s.sampleSlice)); err != nil {
		return nil, err
	}
	s.dnn, err = nas.ParseDNN(cmp.Or(*dnn, "internet"))
	c.Policy.DNNReplacements = []routing.DNNReplacement{{From: replacedDNN, To: s.dnn}}
	return s, err
}

const anyPort = "127.0.0.1:0"

func firstSUPI(plmn nas.PLMN) string {
	const imsiDigits = 15
	home := plmn.MCC + plmn.MNC
	return "imsi-" + home + strings.Repeat("0", imsiDigits-len(home)-1) + "1"
}
