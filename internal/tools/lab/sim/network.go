package sim

import (
	"slices"
	"sync"

	"github.com/amf-router/amf-router/internal/nf"
)

// A Network is the NFs of one core, which speak one dialect and know of each other.
type Network struct {
	dialect Dialect

	mu      sync.Mutex
	servers []*Server
}

// NewNetwork returns a network without NFs. They join by [Options.Network].
func NewNetwork(dialect Dialect) *Network { return &Network{dialect: dialect} }

func (n *Network) join(s *Server) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !slices.Contains(n.servers, s) {
		n.servers = append(n.servers, s)
	}
}

func (n *Network) all() []*Server {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.servers)
}

// anyOrNone reports whether an NF of one kind passes a test, or there is none of that kind.
func anyOrNone[NF any](n *Network, test func(NF) bool) bool {
	none := true
	for _, s := range n.all() {
		if of, is := s.state.(NF); is && test(of) {
			return true
		} else if is {
			none = false
		}
	}
	return none
}

func (n *Network) hasAMF(id string) bool {
	return anyOrNone(n, func(nrf *NRF) bool { return nrf.Registered(id) })
}

func (n *Network) hasAMPolicy(ue nf.UEID) bool {
	return anyOrNone(n, func(pcf *PCF) bool {
		_, has := pcf.associations.get(ue)
		return has
	})
}
