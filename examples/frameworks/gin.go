package main

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/verify"
)

func underGin(tokens *verify.Verifier) http.Handler {
	router := gin.New()
	router.GET("/reports", wrapMiddleware(tokens.Require("report:read")), func(c *gin.Context) {
		c.JSON(http.StatusOK, gin.H{"reports_for": verify.CallerFrom(c.Request.Context()).Subject})
	})
	return router
}

// wrapMiddleware suits net/http middleware to Gin, which goes on to the next handler unless it is told to abort.
func wrapMiddleware(middleware func(http.Handler) http.Handler) gin.HandlerFunc {
	return func(c *gin.Context) {
		middleware(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			c.Request = r
			c.Next()
		})).ServeHTTP(c.Writer, c.Request)
		c.Abort()
	}
}
