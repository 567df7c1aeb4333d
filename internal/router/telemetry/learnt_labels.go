package telemetry

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

const (
	// maxLearnt bounds the SMFs, the DNNs and the slices that have labels
	// without being configured.
	maxLearnt = 64
	// maxLabel is the length of the longest DNN, in octets.
	maxLabel = 100
)

// A labelSet gives labels to the first maxLearnt values. It outlives a reload,
// as their series do.
type labelSet[K comparable] struct {
	mu     sync.RWMutex
	labels map[K]string
}

func (s *labelSet[K]) find(key K) (label string, found bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	label, found = s.labels[key]
	return label, found
}

// add returns label, or other if it is unfit or finds no room.
func (s *labelSet[K]) add(key K, label string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, found := s.labels[key]
	if !found && len(s.labels) >= maxLearnt || label == "" || len(label) > maxLabel || !utf8.ValidString(label) {
		return other
	}
	if s.labels == nil {
		s.labels = map[K]string{}
	}
	s.labels[key] = label
	return label
}

// target returns the label of an NF. Only an SMF's name is learnt: that of an
// LMF can come from a UE.
func (m *Metrics) target(t nf.Type, name string) string {
	if label := m.knownLabels.Load().target(t, name); label != other || t != nf.SMF {
		return label
	}
	if label, found := m.smfs.find(name); found {
		return label
	}
	name = strings.Clone(name) // it may be part of a whole record
	return m.smfs.add(name, name)
}

// dnn returns the label of a DNN. The wildcard subscribes none by name.
func (m *Metrics) dnn(dnn nas.DNN, subscription *nf.Subscription) string {
	if label := m.knownLabels.Load().dnn(dnn); label != other {
		return label
	}
	name := dnnLabel(dnn)
	if label, found := m.dnns.find(name); found {
		return label
	}
	if nas.DNN(name) == nas.WildcardDNN || !subscribes(subscription, func(s nf.SubscribedSlice) bool {
		return dnn.Equal(s.DefaultDNN) || slices.ContainsFunc(s.DNNs, dnn.Equal)
	}) {
		return other
	}
	name = strings.Clone(name)
	return m.dnns.add(name, name)
}

func (m *Metrics) snssai(snssai nas.SNSSAI, subscription *nf.Subscription) string {
	if label := m.knownLabels.Load().snssai(snssai); label != other {
		return label
	}
	if label, found := m.snssais.find(snssai); found {
		return label
	}
	if !subscribes(subscription, func(s nf.SubscribedSlice) bool { return s.SNSSAI == snssai }) {
		return other
	}
	return m.snssais.add(snssai, snssai.String())
}

func subscribes(subscription *nf.Subscription, wanted func(nf.SubscribedSlice) bool) bool {
	return subscription != nil && slices.ContainsFunc(subscription.Slices, wanted)
}
