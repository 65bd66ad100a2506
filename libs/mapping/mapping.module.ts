import { Global, Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { Mapper } from './mapper.js';
import { Mappings } from './mappings.js';

/** Provides `Mapper`, with the profiles of every module. */
@Global()
@Module({ imports: [DiscoveryModule], providers: [Mapper, Mappings], exports: [Mapper, Mappings] })
export class MappingModule {}
