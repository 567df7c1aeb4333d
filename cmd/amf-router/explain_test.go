package main

import (
	"strings"
	"testing"
)

// TestOfflineCommands runs the commands that need no service, from the root of the repository.
func TestOfflineCommands(t *testing.T) {
	t.Chdir("../..")
	const explain = "explain --config examples/config.yaml --ue examples/ue.yaml "
	for _, c := range []struct{ args, stdin, stdout, err string }{
		{args: "decode 0x7E 00:64 60", stdout: "#96 invalid mandatory information"},
		{args: "decode -o json -", stdin: "\ufeff7e 00\r\n64 60\r\n", stdout: `{"message":"5GMM STATUS","cause":96}`},
		{args: "decode -", stdin: strings.Repeat("7", maxHexInput+1), err: "too long"},
		{args: "decode 7e0067zz", err: "hex"},
		{args: "decode", err: "either a message in hex or --pcap"},
		{args: "decode --pcap go.mod", err: "go.mod: not a pcap"},
		{args: "analyze go.mod", err: "go.mod: not a pcap"},
		{args: "analyze go.mod --html go.mod", err: "would overwrite it"},
		{args: "analyze - --keys .gitignore", err: ".gitignore has no subscriber"},
		{args: explain + video, stdout: "RETURNED  #91"},
		{args: explain + "-o json " + video, stdout: `"code":"dnn_not_subscribed"`},
		{args: explain + "--access non-3gpp " + video, stdout: "RETURNED  #90"},
		{args: explain + "--access wifi " + video, err: "neither 3gpp nor non-3gpp"},
		{args: explain + "--pcap go.mod " + video, err: "either a message in hex or --pcap"},
		{args: explain + "--dnn video --snssai 1 --session 6 -o json", stdout: `"downlink":"7e00680100082e0601c1ffff91a11206585b"`},
		{args: explain + "--dnn internet", stdout: "FORWARDED"},
		{args: explain + "-o json --request-type initial-emergency", stdout: `"target":"smf-e"`},
		{args: explain + "--request-type modification --session 9", stdout: "RETURNED  #90"},
		{args: explain + "--request-type first", err: "initial, existing"},
		{args: explain + "--session 16", err: "from 1 to 15"},
		{args: explain + "--snssai 1-x", err: "six hex digits"},
		{args: explain + "--dnn video " + video, err: "either a message in hex"},
		{args: "decode -o json -", stdin: "7e 00 67 01 00 06 2e 05 01 c1 ff ff 12 05 81 22\n0010   01 01 25 06 05 76 69 64 65 6f", stdout: `"snssai":"1","dnn":"video"`},
		{args: "explain " + video, err: "--config FILE and --ue FILE"},
		{args: "config check examples/config.yaml", stdout: "smf-a, smf-b, smf-e"},
		{args: "config check -o json --config examples/config.yaml", stdout: `"valid":true`},
		{args: "config check -o json examples/ue.yaml", stdout: `"valid":false,"errors":[{"file":"examples/ue.yaml"`, err: "this is a UE file"},
		{args: "config import -o json internal/tools/configimport/testdata/free5gc.yaml", stdout: `"key":"configuration.supportDnnList[1]"`},
		{args: "config import examples/config.yaml", err: "of amf-router already"},
		{args: "config check", err: "name one file"},
		{args: "config schema", stdout: `"plmn"`},
		{args: "config schema --ue", stdout: `"supi"`},
	} {
		var stdout, stderr strings.Builder
		root := newRootCommand()
		root.SetArgs(strings.Fields(c.args))
		root.SetIn(strings.NewReader(c.stdin))
		root.SetOut(&stdout)
		root.SetErr(&stderr)
		err := root.ExecuteContext(t.Context())
		if (err != nil) != (c.err != "") || err != nil && !strings.Contains(err.Error(), c.err) {
			t.Errorf("%s: error %v, want %q", c.args, err, c.err)
		}
		if !strings.Contains(stdout.String(), c.stdout) || stderr.Len() > 0 {
			t.Errorf("%s: want %q and no warnings in\n%s%s", c.args, c.stdout, &stdout, &stderr)
		}
	}
}
