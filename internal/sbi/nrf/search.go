package nrf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const (
	// MaxInstances bounds the profiles that are read for one type.
	MaxInstances = 256
	// MaxValidity bounds how long an answer counts as fresh, whatever the NRF
	// says: a status notification reaches only one replica, and free5GC sends none.
	MaxValidity = 30 * time.Second

	// registrationWait bounds the wait for the first registration, which tells
	// whether tokens are needed, and without which free5GC issues none.
	registrationWait = time.Second
)

// A searcher asks the NRF for NFs.
type searcher struct {
	nrf       *endpoint
	tokens    *tokens
	attempted <-chan struct{} // closed once the first registration has ended
	plmn      nas.PLMN
	read      *lenient.Reader
	log       *zap.Logger
}

// A discoveryResult is what one search yields.
type discoveryResult struct {
	instances  []*nf.Instance // by ID
	origins    []string       // also of NFs that take no new work
	validity   time.Duration
	ignored    []string // why profiles, or entries of them, were left out
	incomplete error    // there are more than these

	wantTokens bool
}

func (f *searcher) search(ctx context.Context, t target) (discoveryResult, error) {
	sleep(ctx, registrationWait, f.attempted)
	query := url.Values{"target-nf-type": {t.nrfType}, "requester-nf-type": {ownType}}
	var result searchResult
	request := sbi.Request{Method: http.MethodGet, URL: searchPath + "?" + query.Encode(), Service: discovery, NewWork: true}
	if _, err := f.nrf.do(ctx, request, &result); err != nil {
		return discoveryResult{}, err
	}
	incomplete := f.complete(ctx, &result)
	found := result.read(t, f.plmn, f.read)
	found.incomplete = cmp.Or(incomplete, found.incomplete)
	if found.wantTokens {
		f.tokens.require(scope{t.nrfType, t.service})
	}
	return found, nil
}

// complete fetches the rest of an answer that the NRF has cut short (TS 29.510
// 5.3.2.2.2), or returns why it stays short.
func (f *searcher) complete(ctx context.Context, result *searchResult) (err error) {
	if result.NumNFInstComplete > int64(len(result.NFInstances)) && result.SearchID != "" {
		var stored searchResult
		request := sbi.Request{Method: http.MethodGet, URL: storedSearchPath + model.Segment(result.SearchID) + "/complete", Service: discovery}
		if _, err = f.nrf.do(ctx, request, &stored); len(stored.NFInstances) > len(result.NFInstances) {
			result.NFInstances = stored.NFInstances
		}
	}
	if result.NumNFInstComplete <= int64(len(result.NFInstances)) {
		return nil
	}
	return fmt.Errorf("the NRF's answer has only %d of %d profiles (numNfInstComplete): %w",
		len(result.NFInstances), result.NumNFInstComplete, cmp.Or(err, errors.New("it does not offer the rest")))
}

func (r *searchResult) read(t target, plmn nas.PLMN, read *lenient.Reader) discoveryResult {
	found := discoveryResult{validity: MaxValidity}
	if r.ValidityPeriod != nil {
		found.validity = seconds(*r.ValidityPeriod, time.Second, MaxValidity)
	}
	if extra := len(r.NFInstances) - MaxInstances; extra > 0 {
		found.ignored = append(found.ignored, fmt.Sprintf("%d profiles beyond the limit of %d", extra, MaxInstances))
		found.incomplete = errors.New("the NRF lists " + found.ignored[0])
	}
	for _, text := range r.NFInstances[:min(len(r.NFInstances), MaxInstances)] {
		var profile nfProfile
		err := model.Decode(text, &profile)
		if err == nil {
			err = found.add(&profile, t, &profileReader{read: read, plmn: plmn})
		}
		if err != nil {
			found.ignored = append(found.ignored, fmt.Sprintf("%.64q: %v", profile.NFInstanceID, err))
		}
	}
	slices.SortFunc(found.instances, func(a, b *nf.Instance) int { return strings.Compare(a.ID, b.ID) })
	slices.Sort(found.ignored)
	return found
}

func (f *discoveryResult) add(p *nfProfile, t target, r *profileReader) error {
	switch {
	case p.NFType != t.nrfType:
		return fmt.Errorf("its type is %.32q", p.NFType)
	case !plainName.MatchString(p.NFInstanceID):
		return errors.New("its nfInstanceId is no ID")
	case nf.Find(f.instances, p.NFInstanceID) != nil:
		return errors.New("it is listed twice")
	}
	f.origins = append(f.origins, p.origins(t)...)
	instance, err := p.instance(t, r)
	if err != nil {
		return err
	}
	if len(r.faults) > 0 {
		f.ignored = append(f.ignored, fmt.Sprintf("%.64q, in part: %s", p.NFInstanceID, strings.Join(r.faults, "; ")))
	}
	f.instances = append(f.instances, instance)
	f.wantTokens = f.wantTokens || p.CustomInfo.wantsTokens() ||
		slices.ContainsFunc(p.services(), func(s nfService) bool { return s.OAuth2Required && s.ServiceName == t.service })
	return nil
}

// report logs what has changed between two searches.
func (f *searcher) report(t target, before, now *discoveryResult) {
	if !slices.EqualFunc(before.instances, now.instances, func(a, b *nf.Instance) bool { return a.ID == b.ID && a.URL == b.URL }) {
		names := make([]string, len(now.instances))
		for i, instance := range now.instances {
			names[i] = instance.ID + " at " + instance.URL
		}
		f.log.Info("discovered NFs", zap.String("nf", string(t.Type)), zap.Strings("instances", names))
	}
	if now.incomplete != nil && before.incomplete == nil {
		f.log.Warn("discovery is incomplete", zap.String("nf", string(t.Type)), zap.Error(now.incomplete))
	}
	if len(now.ignored) > 0 && !slices.Equal(before.ignored, now.ignored) {
		f.log.Warn("ignored NF profiles", zap.String("nf", string(t.Type)), zap.Strings("reasons", now.ignored))
	}
}
