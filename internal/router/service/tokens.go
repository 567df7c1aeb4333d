package service

import (
	"fmt"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// tokenInterval is how often the files of gRPC tokens are read.
const tokenInterval = 750 * time.Millisecond

// tokenSources gives the present text of each configured token. A text has a
// token on each line, so that an old and a new one can overlap.
type tokenSources struct {
	nodes []nodeTokenSource
	admin func() string // nil without one
}

type nodeTokenSource struct {
	node string
	text func() string
}

func followTokens(cfg *routerconfig.GRPC, log *zap.Logger) (sources tokenSources, err error) {
	for _, node := range cfg.Nodes {
		text, err := node.Token.Follow("grpc.nodes.token_file", log)
		if err != nil {
			return sources, fmt.Errorf("grpc.nodes: the token of %q: %w", node.Node, err)
		}
		sources.nodes = append(sources.nodes, nodeTokenSource{node.Node, text})
	}
	if sources.admin, err = cfg.Admin.Token.Follow("grpc.admin.token_file", log); err != nil {
		return sources, fmt.Errorf("grpc.admin: %w", err)
	}
	return sources, nil
}

func (s *tokenSources) current() (nodes []grpcapi.NodeToken, admins []string) {
	for _, source := range s.nodes {
		for _, token := range tokensIn(source.text) {
			nodes = append(nodes, grpcapi.NodeToken{Node: source.node, Token: token})
		}
	}
	if s.admin != nil {
		admins = tokensIn(s.admin)
	}
	return nodes, admins
}

// tokensIn gives an empty token for a text without any, which the server refuses.
func tokensIn(text func() string) (tokens []string) {
	if text != nil {
		for line := range strings.Lines(text()) {
			if token := strings.TrimSpace(line); token != "" {
				tokens = append(tokens, token)
			}
		}
	}
	if len(tokens) == 0 {
		return []string{""}
	}
	return tokens
}
