package main

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/latchkey/latchkey/verify"
)

// underGRPC serves the standard health service, in place of one of your own.
func underGRPC(tokens *verify.Verifier) http.Handler {
	server := grpc.NewServer(
		grpc.UnaryInterceptor(func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (any, error) {
			ctx, err := admit(ctx, tokens, "report:read")
			if err != nil {
				return nil, err
			}
			return handler(ctx, request)
		}),
		// A stream is checked only when it opens. To end one after a sign-out, call admit again for each message.
		grpc.StreamInterceptor(func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
			ctx, err := admit(stream.Context(), tokens, "report:read")
			if err != nil {
				return err
			}
			return handler(service, admittedStream{stream, ctx})
		}))
	grpc_health_v1.RegisterHealthServer(server, health.NewServer())
	return server
}

// admit returns a context that has the caller.
func admit(ctx context.Context, tokens *verify.Verifier, permission string) (context.Context, error) {
	caller, err := tokens.Verify(ctx, strings.Join(metadata.ValueFromIncomingContext(ctx, "authorization"), ","))
	switch {
	case errors.Is(err, verify.ErrInvalidToken):
		return nil, status.Error(codes.Unauthenticated, err.Error())
	case err != nil:
		return nil, status.Error(codes.Unavailable, "the access token cannot be checked at the moment")
	case !caller.Can(permission):
		return nil, status.Error(codes.PermissionDenied, "this needs the permission "+permission)
	}
	return verify.ContextWithCaller(ctx, caller), nil
}

type admittedStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s admittedStream) Context() context.Context { return s.ctx }
