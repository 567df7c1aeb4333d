package routerconfig

import (
	"context"
	"os"

	"github.com/amf-router/amf-router/internal/config"
)

// Watch follows the file that c was loaded from, until ctx ends. It calls
// changed once for each new content, with the configuration or with why there
// is none. A change that was made before the call counts too, and so does a
// signal on now.
func (c *Config) Watch(ctx context.Context, path string, now <-chan os.Signal, changed func(*Config, error)) {
	config.Watch(ctx, path, c.digest, now, func(data []byte, err error) {
		if err != nil {
			changed(nil, err)
			return
		}
		changed(Parse(path, data))
	})
}

// RestartKeys is [config.RestartKeys] for all sections. The policy needs no restart.
func RestartKeys(running, next *Config) []string {
	return append(config.Differences(running.Router, next.Router), config.RestartKeys(&running.Config, &next.Config)...)
}
