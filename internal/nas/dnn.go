package nas

import (
	"errors"
	"fmt"
	"strings"
)

// DNN is a data network name (9.11.2.1B) with dots between its labels, spelt
// as it was received. Compare two with [DNN.Equal].
type DNN string

// WildcardDNN stands for every DNN in a subscription or an SMF's profile.
const WildcardDNN DNN = "*"

// MaxDNNLength is the most characters that a DNN can have, dots included.
const MaxDNNLength = maxDNNOctets - 1

const maxDNNOctets = 100

// ParseDNN accepts labels of printable ASCII with dots between them. That is
// more than TS 23.003 9.1 allows, since networks do use names such as "my_dnn".
func ParseDNN(text string) (DNN, error) {
	if text == "" {
		return "", errors.New("the DNN is empty")
	}
	if err := DNN(text).checkText(); err != nil {
		return "", fmt.Errorf("%.*q is no DNN: %w", maxDNNOctets, text, err)
	}
	if hasEmptyLabel(text) {
		return "", fmt.Errorf("%q is no DNN: it has an empty label", text)
	}
	return DNN(text), nil
}

var errDNNTooLong = fmt.Errorf("it is longer than %d characters", MaxDNNLength)

func (d DNN) checkText() error {
	switch {
	case len(d) > MaxDNNLength:
		return errDNNTooLong
	case strings.ContainsFunc(string(d), notPrintable):
		return errNotPrintable
	}
	return nil
}

func decodeDNN(value []byte, warnings *[]string) (DNN, error) {
	if len(value) > maxDNNOctets {
		return "", errDNNTooLong
	}
	name, err := decodeLabels(value, "DNN", warnings)
	return DNN(name), err
}

// AppendLabels appends the value of a DNN IE: each label behind its length.
func (d DNN) AppendLabels(dst []byte) []byte { return appendLabels(dst, string(d)) }

// NetworkIdentifier returns the name without its operator identifier
// (TS 23.003 9.1.2): "[nid<NID>.]mnc<MNC>.mcc<MCC>.gprs".
func (d DNN) NetworkIdentifier() DNN {
	name, ok := cutLastLabel(string(d), "gprs", 0)
	if ok {
		name, ok = cutLastLabel(name, "mcc", 3)
	}
	if ok {
		name, ok = cutLastLabel(name, "mnc", 3)
	}
	if !ok {
		return d
	}
	name, _ = cutLastLabel(name, "nid", 11)
	return DNN(name)
}

// cutLastLabel removes a last label made of prefix and n more characters,
// unless it is the only label.
func cutLastLabel(name, prefix string, n int) (rest string, ok bool) {
	dot := strings.LastIndexByte(name, '.')
	label := name[dot+1:]
	if dot <= 0 || len(label) != len(prefix)+n || !strings.EqualFold(label[:len(prefix)], prefix) {
		return name, false
	}
	return name[:dot], true
}

// Equal compares without regard to case and operator identifier.
func (d DNN) Equal(other DNN) bool {
	return d == other || strings.EqualFold(string(d.NetworkIdentifier()), string(other.NetworkIdentifier()))
}
