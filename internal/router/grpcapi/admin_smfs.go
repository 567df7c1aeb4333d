package grpcapi

import (
	"cmp"
	"context"
	"fmt"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/smfselect"
)

var nfSources = map[nf.Source]pb.NFSource{
	nf.Configured: pb.NFSource_NF_SOURCE_CONFIGURED,
	nf.Discovered: pb.NFSource_NF_SOURCE_DISCOVERED,
	nf.Delegated:  pb.NFSource_NF_SOURCE_DELEGATED,
}

func (s adminService) ListSMFs(ctx context.Context, request *pb.ListSMFsRequest) (*pb.ListSMFsResponse, error) {
	smfs, err := s.relay.SMFs(ctx, request.Check)
	return &pb.ListSMFsResponse{Smfs: convert.Each(smfs, smfToProto)}, err
}

func smfToProto(smf relay.SMF) *pb.SMF {
	m := &pb.SMF{Id: convert.Text(smf.ID), Source: pb.NFSource_NF_SOURCE_SESSIONS, Drained: smf.Drained, Releasing: smf.Releasing, Sessions: uint64(smf.Sessions)}
	if !smf.Gone {
		m.InstanceId, m.Url, m.Source = convert.Text(smf.InstanceID), convert.Text(smf.URL), nfSources[smf.Source]
		m.Priority, m.Capacity = uint32(smf.Priority), uint32(cmp.Or(smf.Capacity, nf.DefaultCapacity))
	}
	if smf.Unreachable != nil {
		m.Unreachable = convert.Text(smf.Unreachable.Error())
	}
	return m
}

func (s adminService) DrainSMF(ctx context.Context, request *pb.DrainSMFRequest) (*pb.DrainSMFResponse, error) {
	if err := checkSMFName(request.Smf); err != nil {
		return nil, err
	}
	id, unserved, err := s.relay.DrainSMF(ctx, request.Smf, request.Release)
	return &pb.DrainSMFResponse{Id: convert.Text(id), Warnings: convert.Each(unserved, func(q smfselect.Query) string {
		what := fmt.Sprintf("DNN %q", q.DNN)
		if q.DNN == nas.WildcardDNN {
			what = "any DNN that no other lists"
		}
		if !q.SNSSAI.IsZero() {
			what += fmt.Sprintf(" in slice %v", q.SNSSAI)
		}
		return convert.Text(fmt.Sprintf("%s was the last SMF in service for %s: new sessions there are refused", id, what))
	})}, err
}

func (s adminService) ResumeSMF(ctx context.Context, request *pb.ResumeSMFRequest) (*pb.ResumeSMFResponse, error) {
	if err := checkSMFName(request.Smf); err != nil {
		return nil, err
	}
	return &pb.ResumeSMFResponse{}, s.relay.ResumeSMF(ctx, request.Smf)
}

func checkSMFName(name string) error {
	var r convert.Reader
	r.Required("smf", name)
	return r.Err()
}

// smfID returns the ID by which sessions name an SMF.
func (s adminService) smfID(ctx context.Context, name string) (string, error) {
	smfs, err := s.relay.SMFs(ctx, false)
	if err != nil {
		return "", err
	}
	smf, err := relay.FindSMF(smfs, name)
	if err != nil {
		return "", err
	}
	return smf.ID, nil
}

// sessionsAt lists an SMF's sessions among a page of UEs.
func (s adminService) sessionsAt(ctx context.Context, smf, pageToken string) (*pb.ListSessionsResponse, error) {
	var r convert.Reader
	cursor := readCursor(&r, "page_token", pageToken)
	if err := r.Err(); err != nil {
		return nil, err
	}
	ues, next, err := s.relay.ListUEs(ctx, relay.AnyNode, cursor, maxPageSize)
	response := &pb.ListSessionsResponse{NextPageToken: cursorToProto(next)}
	for _, ue := range ues {
		for _, session := range ue.Sessions {
			if session.SMF == smf {
				response.UeSessions = append(response.UeSessions, &pb.UESession{UeId: string(ue.ID()), Session: convert.SessionToProto(session)})
			}
		}
	}
	return response, blameCursor(cursor, err)
}
