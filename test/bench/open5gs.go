package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/amf-router/amf-router/internal/platform/process"
)

// open5GSConfig is its sample, with the NRF in place of an SCP and with ciphering. The shim replaces N2's address.
const open5GSConfig = `
logger: {level: error}
global: {max: {ue: %d}}
amf:
  sbi:
    server: [{address: %s, port: %s}]
    client: {nrf: [{uri: %q}]}
  ngap: {server: [{address: 127.0.0.1}]}
  guami: [{plmn_id: {mcc: "001", mnc: "01"}, amf_id: {region: 2, set: 1}}]
  tai: [{plmn_id: {mcc: "001", mnc: "01"}, tac: 1}]
  plmn_support: [{plmn_id: {mcc: "001", mnc: "01"}, s_nssai: [{sst: 1}]}]
  security: {integrity_order: [NIA2], ciphering_order: [NEA2]}
  network_name: {full: Bench}
  amf_name: open5gs-amf0
  time: {t3512: {value: 3600}}
`

// startOpen5GS sizes its pools for a number of UEs.
func (s *site) startOpen5GS(ctx context.Context, binary string, ues int) (*wholeAMF, error) {
	shim, err := s.buildShim(ctx)
	if err != nil {
		return nil, err
	}
	return s.newAMF(ctx, "open5gs", func(ctx context.Context, a *wholeAMF) error {
		host, port, _ := net.SplitHostPort(a.sbi) // which is ours
		config, err := s.writeFile("amf.yaml", fmt.Sprintf(open5GSConfig, ues, host, port, a.NRFURL()))
		if err != nil {
			return err
		}
		cmd := exec.Command(binary, "-c", config)
		cmd.Env = append(os.Environ(), "LD_PRELOAD="+shim, "N2_SOCKET="+a.n2)
		return s.startPart(ctx, a, process.Listens(a.sbi), cmd)
	})
}

// buildShim compiles the library that turns a program's SCTP sockets into packet sockets.
func (s *site) buildShim(ctx context.Context) (string, error) {
	shared := os.Getenv("AMF_ROUTER_SHARED")
	if shared == "" {
		return "", errors.New("set AMF_ROUTER_SHARED to the folder that has tools/sctp-over-unix.c")
	}
	library, err := s.newPath("sctp-over-unix.so")
	if err != nil {
		return "", err
	}
	source := filepath.Join(shared, "tools", "sctp-over-unix.c")
	if output, err := exec.CommandContext(ctx, "cc", "-O2", "-shared", "-fPIC", "-o", library, source).CombinedOutput(); err != nil {
		return "", fmt.Errorf("compile %s, which needs cc and libsctp's headers: %w\n%s", source, err, output)
	}
	return library, nil
}
