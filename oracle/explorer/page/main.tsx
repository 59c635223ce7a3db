import { render } from "preact";
import type { NestFile, ReportFile } from "../model.js";
import { Explorer } from "./explorer.js";
import { Brand, Frame } from "./frame.js";
import { NestAnswer } from "./nest.js";
import { Verification } from "./verification.js";

function Report({ file }: { file: ReportFile | NestFile }) {
  return (
    <Frame masthead={<Brand />}>
      <header class="title">
        <h1>{file.title}</h1>
        <p>{file.subtitle}</p>
      </header>
      {"nest" in file ? (
        <NestAnswer file={file} />
      ) : (
        <Verification view={file.verification} examination={file.examination} />
      )}
    </Frame>
  );
}

const inlined = document.getElementById("report")?.textContent;
const root = document.getElementById("page");
if (root) render(inlined ? <Report file={JSON.parse(inlined)} /> : <Explorer />, root);
