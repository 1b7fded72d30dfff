package standin

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/spf13/viper"
	"go.uber.org/fx"
	"go.uber.org/zap"
)

// HTTPServer is the application's own server.
type HTTPServer struct {
	scope  string
	logger *zap.Logger
	engine *gin.Engine
	server *http.Server
}

// HTTPServerModule provides *HTTPServer, with its settings under scope.
func HTTPServerModule(scope string) fx.Option {
	return fx.Module(scope,
		fx.Provide(func(logger *zap.Logger) *HTTPServer {
			viper.SetDefault(scope+".host", "127.0.0.1")
			viper.SetDefault(scope+".port", 8080)
			return &HTTPServer{scope: scope, logger: logger.Named(scope)}
		}),
		fx.Invoke(func(lc fx.Lifecycle, s *HTTPServer) { lc.Append(fx.StartStopHook(s.start, s.stop)) }),
	)
}

// GetRouter returns nil until the server has started.
func (s *HTTPServer) GetRouter() *gin.Engine { return s.engine }

func (s *HTTPServer) start() error {
	listener, err := net.Listen("tcp", net.JoinHostPort(viper.GetString(s.scope+".host"), viper.GetString(s.scope+".port")))
	if err != nil {
		return err
	}
	s.engine = gin.New()
	s.engine.Use(gin.Recovery())
	s.engine.GET("/healthz", func(c *gin.Context) { c.String(http.StatusOK, "The application is alive\n") })
	s.server = &http.Server{Handler: s.engine, ReadTimeout: 15 * time.Second}
	go func() {
		if err := s.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.logger.Fatal("The listener failed", zap.Error(err))
		}
	}()
	fmt.Printf("The application is listening on http://%s\n", listener.Addr())
	return nil
}

func (s *HTTPServer) stop(ctx context.Context) error { return s.server.Shutdown(ctx) }
