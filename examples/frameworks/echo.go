package main

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/latchkey/latchkey/verify"
)

func underEcho(tokens *verify.Verifier) http.Handler {
	router := echo.New()
	router.GET("/reports", func(c echo.Context) error {
		return c.JSON(http.StatusOK, map[string]string{"reports_for": verify.CallerFrom(c.Request().Context()).Subject})
	}, echo.WrapMiddleware(tokens.Require("report:read")))
	return router
}
