package main

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func onEcho(auth *http_server.HTTPServer) http.Handler {
	require := func(access http_server.Access) echo.MiddlewareFunc {
		return echo.WrapMiddleware(auth.RequireHTTP(access))
	}
	e := echo.New()
	e.Any("/id/*", echo.WrapHandler(auth.Handler()))
	e.GET("/hello", func(c echo.Context) error {
		return c.JSON(http.StatusOK, map[string]string{"hello": kit.CallerFrom(c.Request().Context()).Principal.Email})
	}, require(http_server.SignedIn))
	e.GET("/inbox/:id", func(c echo.Context) error {
		return c.String(http.StatusOK, "No messages\n")
	}, shareID, require(http_server.SelfOr("inbox:read")))
	return e
}

// shareID puts :id where SelfOr looks for it, since Echo keeps its parameters to itself.
func shareID(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		c.Request().SetPathValue("id", c.Param("id"))
		return next(c)
	}
}
