package convert

import (
	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
)

// EventToProto returns an event as a node gets it. One that a later release has
// queued may have no kind.
func EventToProto(e *uectx.Event) *pb.Event {
	m := &pb.Event{Id: e.ID, UeId: Text(e.UE), Access: AccessToProto(e.Access), ExpireTime: TimeToProto(e.Expires), ServingNode: Text(e.ServingNode)}
	session := SessionRefToProto(e.Session, e.Generation, e.SNSSAI)
	switch e.Kind {
	case uectx.Downlink:
		m.Kind = &pb.Event_Downlink{Downlink: &pb.Downlink{Nas: DownlinkToProto(e.NAS), N2: N2ToProto(e.N2), Session: session, RoutingId: Text(e.RoutingID)}}
	case uectx.Page:
		m.Kind = &pb.Event_Page{Page: &pb.Page{PduSessionIds: SessionIDs(e.Sessions), StatusOutdated: e.StatusOutdated}}
	case uectx.ReleaseConnection:
		m.Kind = &pb.Event_ReleaseConnection{ReleaseConnection: &pb.ReleaseConnection{}}
	case uectx.SessionReleased:
		m.Kind = &pb.Event_SessionReleased{SessionReleased: &pb.SessionReleased{Session: session, Reason: Text(e.Reason)}}
	case uectx.Deregister:
		m.Kind = &pb.Event_Deregister{Deregister: &pb.Deregister{ReregistrationRequired: e.ReregistrationRequired, Deleted: e.Deleted}}
	}
	return m
}
