//go:build kubelet

package deploy

import (
	"context"
	"encoding/base64"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/keepalive"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
)

const loadUEs = 10

// A loadNode is an NGAP node on this machine, whose UEs each have a session. It
// calls the router through a node port.
type loadNode struct {
	*cluster
	generator *load.Generator
}

func (c *cluster) secretToken(key string) string {
	token, err := base64.StdEncoding.DecodeString(c.field("secret/amf-router-tokens", ".data."+key))
	testenv.Must(c.t, err)
	return string(token)
}

func (c *cluster) dial(token string) *client.Client {
	conn, err := client.Dial(c.grpc, client.WithToken(token),
		client.WithDialOptions(grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: guestTimeout})))
	testenv.Must(c.t, err)
	c.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (c *cluster) attachLoadNode() *loadNode {
	t := c.t
	conn := c.dial(c.secretToken("node-token"))
	var generator *load.Generator
	c.await("the router to take the node's stream", func() bool {
		generator, _ = load.Attach(t.Context(), conn, load.Options{
			Node: "load", UEs: loadUEs, FirstSUPI: "imsi-001019000000000", InFlight: 2, Timeout: 3 * time.Minute,
			SNSSAI: nas.NewSNSSAI(1, nas.NoSD), DNN: "internet", TAC: 1,
		})
		return generator != nil
	})
	t.Cleanup(generator.Close)
	_, err := generator.Register(t.Context(), nil)
	testenv.Must(t, err)
	_, err = generator.Establish(t.Context(), load.KnownSession, nil)
	testenv.Must(t, err)
	return &loadNode{c, generator}
}

// sessions returns the SM context of each UE.
func (n *loadNode) sessions() (contexts []string) {
	admin := n.dial(n.secretToken("admin-token")).Admin
	for ue := range loadUEs {
		answer, err := admin.GetUE(n.t.Context(), &pb.GetUERequest{UeId: n.generator.SUPI(ue)})
		testenv.Must(n.t, err)
		sessions := answer.GetRecord().GetSessions()
		if len(sessions) != 1 || sessions[0].SmContext == "" {
			n.t.Fatalf("%s has the sessions %v", n.generator.SUPI(ue), sessions)
		}
		contexts = append(contexts, sessions[0].SmContext)
	}
	return contexts
}

// during sends uplinks on the sessions, some of which the SMF answers, from before
// an action until some have succeeded after it. It returns how many have failed.
func (n *loadNode) during(action func()) (failed int64) {
	mix, err := load.ParseMix("forward=3,modify=1")
	testenv.Must(n.t, err)
	ctx, stop := context.WithCancel(n.t.Context())
	defer stop()
	var (
		succeeded atomic.Int64
		report    *load.Report
		ended     = make(chan error, 1)
	)
	go func() {
		var err error
		report, err = n.generator.Run(ctx, load.Plan{Mix: mix, Rate: 2, Duration: 2 * guestTimeout},
			func(p load.Progress) { succeeded.Store(p.Done - p.Failed) })
		ended <- err
	}()
	awaitAnswers := func() {
		enough := succeeded.Load() + loadUEs
		n.await("answers to the load", func() bool { return succeeded.Load() >= enough })
	}
	awaitAnswers()
	action()
	awaitAnswers()
	stop()
	testenv.Must(n.t, <-ended)
	n.t.Logf("%d messages succeeded in %.0f s, and %d failed %v", report.Succeeded, report.Seconds, report.Failed, report.Errors)
	return report.Failed
}
