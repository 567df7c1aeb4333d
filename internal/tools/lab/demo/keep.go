package demo

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// Playground is the way into a demo that stays up.
type Playground struct {
	GRPC     string   `json:"grpc"`
	SBI      string   `json:"sbi"`
	Metrics  string   `json:"metrics"`
	Commands []string `json:"commands"`
}

// Playground returns the addresses, and commands that work after the tour.
// program is how this one was called.
func (d *Demo) Playground(program string) Playground {
	const session = 5
	p := Playground{GRPC: d.Router.GRPCAddr(), SBI: d.Router.SBIURL(), Metrics: "http://" + d.Router.MetricsAddr() + "/metrics"}
	request := payload.Establishment(session, "")
	service := "--addr " + p.GRPC
	phone := service + " --supi " + lab.Subscriber(d.Config, 1).SUPI
	for _, command := range []string{
		"ue list " + service,
		"trace --start " + phone,
		"lab kill " + d.SMFs[0].URL(),
		fmt.Sprintf("send %s %x", phone, request.Encode()),
		"trace " + phone,
		"session list " + phone,
	} {
		p.Commands = append(p.Commands, program+" "+command)
	}
	return p
}
