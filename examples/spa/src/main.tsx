import {StrictMode} from "react";
import {createRoot} from "react-dom/client";
import {AuthProvider} from "react-oidc-context";
import {App} from "./App";
import {userManager} from "./latchkey";
import "./style.css";

// A code works once, so a reload must not find it in the address.
const forgetCode = () => history.replaceState(null, "", location.pathname);

createRoot(document.getElementById("root")!).render(
  <StrictMode>
    <AuthProvider userManager={userManager} onSigninCallback={forgetCode}>
      <App />
    </AuthProvider>
  </StrictMode>,
);
