package record

import (
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

func eventFields(c *coder, e *uectx.Event) {
	number(c, 1, &e.ID)
	text(c, 2, &e.UE)
	number(c, 3, &e.Kind)
	bounded(c, 4, &e.Access, nas.AccessNon3GPP)
	instant(c, 5, &e.Expires)
	octets(c, 6, &e.NAS)
	text(c, 7, &e.N2Class)
	text(c, 8, &e.N2.Type)
	octets(c, 9, &e.N2.Data)
	text(c, 10, &e.RoutingID)
	number(c, 11, &e.Session)
	number(c, 12, &e.Generation)
	snssai(c, 13, &e.SNSSAI)
	text(c, 14, &e.Reason)
	list(c, 15, &e.Senders, senderFields)
	boolean(c, 16, &e.Redirected)
	boolean(c, 17, &e.SkipIfIdle)
	boolean(c, 18, &e.ForWorkingSession)
	boolean(c, 19, &e.Returned)
	number(c, 20, &e.Connection)
	number(c, 21, &e.Sessions)
	boolean(c, 22, &e.StatusOutdated)
	text(c, 23, &e.FormerNode)
	boolean(c, 30, &e.ReregistrationRequired)
	boolean(c, 31, &e.Deleted)
	text(c, 32, &e.ServingNode)
}

func senderFields(c *coder, s *uectx.Sender) {
	text(c, 1, &s.FailureURI)
	number(c, 2, &s.MessageID)
}
