import { Box, render, Text } from "ink";
import { memo, type ReactElement } from "react";
import type { Band, Layout, Pane } from "./layout.js";
import { widthOf } from "./text.js";

const Line = memo(({ text }: { text: string }) => <Text wrap="truncate">{text || " "}</Text>);

function PaneView({ pane: { title, remark, width, lines }, height }: { pane: Pane; height: number }): ReactElement {
  const end = remark ? ` ${remark} ─` : "";
  const rule = "─".repeat(Math.max(0, width - widthOf(title) - end.length - 3));
  return (
    <Box flexDirection="column" width={width} flexShrink={0}>
      <Text wrap="truncate">
        <Text dimColor>─</Text> {title} <Text dimColor>{rule + end}</Text>
      </Text>
      {lines.slice(0, height - 1).map((text, row) => (
        <Line key={row} text={text} />
      ))}
    </Box>
  );
}

function BandView({ band: { height, panes } }: { band: Band }): ReactElement {
  const divider = <Text dimColor>{`┬${"\n│".repeat(height - 1)}`}</Text>;
  return (
    <Box height={height} flexShrink={0}>
      {panes.map((pane, index) => (
        <Box key={index} flexShrink={0}>
          {index > 0 && divider}
          <PaneView pane={pane} height={height} />
        </Box>
      ))}
    </Box>
  );
}

function Screen({ layout: { columns, header, bands, message, footer } }: { layout: Layout }): ReactElement {
  return (
    <Box flexDirection="column" width={columns}>
      <Line text={header} />
      {bands.map((band, index) => (
        <BandView key={index} band={band} />
      ))}
      <Line text={message} />
      <Line text={footer} />
    </Box>
  );
}

/** In its `debug` mode ink writes each frame whole, with no control of the terminal. */
export function mount(stdout: NodeJS.WriteStream): { show(layout: Layout): void; unmount(): void } {
  const ink = render(null, { stdout, debug: true, patchConsole: false });
  return { show: (layout) => ink.rerender(<Screen layout={layout} />), unmount: () => ink.unmount() };
}
