package analyze

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// rung is an NGAP PDU of a ladder as it is kept. It is decoded again only if the page shows it.
type rung struct {
	Frame    int
	Time     time.Time
	Downlink bool
	PDU      []byte
	NAS      []plainNAS
}

// plainNAS is a NAS message and its NAS message container, each nil unless it could be read.
type plainNAS struct{ Message, Container []byte }

func (a *analyzer) addRung(subject number, plains []plainNAS) {
	if a.Ladders {
		a.rungs.add(subject, a.pdu.Frame, &rung{a.pdu.Frame, a.pdu.Time, a.pdu.Direction == capture.Downlink, a.pdu.Octets, plains})
	}
}

// arrow is a rung as the page shows it.
type arrow struct {
	Frame    int     `json:"frame"`
	Time     string  `json:"time"`
	Downlink bool    `json:"downlink"`
	NGAP     string  `json:"ngap"`
	NAS      string  `json:"nas,omitempty"`
	Layers   []layer `json:"layers"`
}

// layer is one protocol's message, as names and values.
type layer struct {
	Name   string      `json:"name"`
	Fields [][2]string `json:"fields"`
}

func (r *rung) arrow() arrow {
	a := arrow{Frame: r.Frame, Time: r.Time.UTC().Format(timeFormat), Downlink: r.Downlink}
	message, err := ngap.Decode(r.PDU)
	if e, faulty := errors.AsType[*ngap.Error](err); faulty {
		message, a.NGAP = e.Partial, e.Kind.String()
	} else {
		a.NGAP = ngap.KindOf(message).String()
	}
	for _, plain := range r.NAS {
		a.NAS = join(" + ", a.NAS, a.addNAS("", plain.Message))
		if plain.Container != nil {
			a.addNAS("In its container: ", plain.Container)
		}
	}
	a.Layers = append(a.Layers, newLayer(a.NGAP, message, err))
	return a
}

// addNAS adds the layers of a message, and returns the name of the innermost.
func (a *arrow) addNAS(prefix string, plain []byte) string {
	if plain == nil {
		return "ciphered NAS message"
	}
	name := "NAS message"
	if t, err := nas.MessageTypeOf(plain); err == nil {
		name = t.String()
	}
	message, err := nas.Decode(plain)
	l := newLayer(prefix+name, message, err)
	l.add("Octets", reflect.ValueOf(plain))
	a.Layers = append(a.Layers, l)
	var payload []byte
	switch m := message.(type) {
	case *nas.SecurityModeComplete:
		if len(m.Container) > 0 && prefix == "" {
			a.addNAS("In its container: ", m.Container)
		}
	case *nas.ULNASTransport:
		payload = m.Payload
	case *nas.DLNASTransport:
		if payload = m.Payload; m.Cause != 0 {
			return name + ", payload returned"
		}
	}
	if sm, ok := nas.ReadSM(payload); ok {
		name = sm.MessageType.String()
		a.Layers = append(a.Layers, newLayer(name, sm, nil))
	}
	return name
}

// newLayer lists the fields of any of the codecs' messages.
func newLayer(name string, message any, fault error) layer {
	l := layer{Name: name, Fields: [][2]string{}}
	if fault != nil {
		l.Fields = append(l.Fields, [2]string{"Fault", report.Safe(fault.Error())})
	}
	l.add("", reflect.ValueOf(message))
	return l
}

// add leaves out what is absent. Keys print as hidden.
func (l *layer) add(name string, v reflect.Value) {
	const maxFields, maxLength = 100, 600
	if !v.IsValid() || v.IsZero() || len(l.Fields) >= maxFields {
		return
	}
	var text string
	switch value := v.Interface(); value.(type) {
	case fmt.Stringer, fmt.Formatter:
		text = fmt.Sprint(value)
	default:
		text = l.addParts(name, v)
	}
	if text != "" {
		l.Fields = append(l.Fields, [2]string{name, report.Safe(shorten(text, maxLength))})
	}
}

// addParts returns the text of a value that has no parts.
func (l *layer) addParts(name string, v reflect.Value) (text string) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer:
		l.add(name, v.Elem())
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() && !strings.HasPrefix(field.Name, "Has") {
				l.add(join(".", name, cmp.Or(embeddedNames[field.Type], field.Name)), value)
			}
		}
	case kind == reflect.Slice && v.Type().Elem() == reflect.TypeFor[byte]():
		return report.Hex(v.Bytes()).String()
	case kind == reflect.Slice:
		for i := range v.Len() {
			l.add(fmt.Sprintf("%s[%d]", name, i), v.Index(i))
		}
	default:
		return fmt.Sprint(v.Interface())
	}
	return ""
}

var embeddedNames = map[reflect.Type]string{reflect.TypeFor[ngap.UEIDs](): "UE NGAP ID", reflect.TypeFor[nas.SMHeader](): "Header"}
